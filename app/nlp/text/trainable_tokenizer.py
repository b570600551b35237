"""Trains the `ud` tokenizer, which splits text as a Universal Dependencies treebank does."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from app.nlp.algorithm import Algorithm, DatasetRef, Params, Task, Trained, Training
from app.nlp.arrays import Array
from app.nlp.artifact import Artifact
from app.nlp.corpus import DatasetKind, TreebankSentence
from app.nlp.metrics.segmentation import SEGMENTATION_EVALUATOR
from app.nlp.text.graphemes import skeleton
from app.nlp.text.segmentation import Segmentation, Tokenizer
from app.nlp.text.treebank_text import gold_segmentation, paragraphs
from app.nlp.text.ud import multiword, sentence_rules, token_rules
from app.nlp.text.ud.characters import NEW_PARAGRAPH, Units, characters, find_atoms
from app.nlp.text.ud.columns import Lexicon, describe
from app.nlp.text.ud.decider import Examples, train_decider
from app.nlp.text.ud.languages.en import ENGLISH
from app.nlp.text.ud.languages.fr import FRENCH
from app.nlp.text.ud.languages.language import Language
from app.nlp.text.ud.lexicon import build_lexicon, load_lexicon
from app.nlp.text.ud.multiword import Expander, learn_expansions
from app.nlp.text.ud.tokenizer import PARAGRAPH_BREAK, Config, UdTokenizer

_LANGUAGES = {"en": ENGLISH, "fr": FRENCH, None: Language({})}
_LONGEST_PARAGRAPH = 30  # sentences, so that a treebank with no paragraph marks still has some
_SPACED_NUMBER = re.compile(r"\d\s\d{3}")


class UdParams(Params):
    language: Literal["en", "fr"] | None = Field(
        None, description="Adds this language's lists of abbreviations and contractions."
    )
    prose: Annotated[str | None, DatasetRef((DatasetKind.TEXT,))] = Field(
        None,
        description="A dataset of edited text, one sentence a line. It shows which words take "
        "capitals, and where sentences do not end.",
    )
    epochs: int = Field(10, ge=1, le=100, description="Passes over the treebank.")
    width: int = Field(
        32, ge=2, le=256, multiple_of=2, description="Hidden units of the sentence splitter."
    )


@dataclass(frozen=True)
class _GoldText:
    """Paragraphs as one skeleton, with a boolean for each of its characters."""

    string: str
    begins_token: Array
    begins_multiword: Array
    begins_sentence: Array


def _gold_text(golds: Sequence[Segmentation]) -> _GoldText:
    whole = skeleton(PARAGRAPH_BREAK.join(gold.text for gold in golds))
    size = sum(len(gold.text) + len(PARAGRAPH_BREAK) for gold in golds)
    marks = np.zeros((3, size), np.bool_)
    origin = 0
    for gold in golds:
        starts = gold.starts + origin
        marks[0, starts] = True
        marks[1, starts[[token.start for token in gold.multiword_tokens]]] = True
        marks[2, starts[[sentence.start for sentence in gold.sentences() if sentence]]] = True
        origin += len(gold.text) + len(PARAGRAPH_BREAK)
    return _GoldText(whole.text, *marks[:, whole.original(np.arange(len(whole.text)))])


def _examples(gold: _GoldText, lexicon: Lexicon, config: Config) -> tuple[Examples, ...]:
    """What each of the three networks learns from: tokens, multiword tokens and sentences."""
    text = characters(gold.string)
    atoms = Units(*find_atoms(text, 2))
    atom_rows = describe(text, atoms, lexicon)
    token_rules.vote_on_tokens(
        gold.string, text, atoms, atom_rows, spaced_numbers=config.spaced_numbers
    )
    begins = gold.begins_token[atoms.starts]
    tokens = atoms.merged(np.flatnonzero(begins | (atoms.gaps == NEW_PARAGRAPH)))
    word_rows = describe(text, tokens, lexicon)
    sentence_rows = word_rows.copy()
    Expander(config.expansions).vote(gold.string, tokens, word_rows)
    sentence_rules.vote_on_sentences(sentence_rows)
    return (
        Examples(atom_rows, begins),
        Examples(word_rows, gold.begins_multiword[tokens.starts]),
        Examples(sentence_rows, gold.begins_sentence[tokens.starts]),
    )


def _train(training: Training, params: UdParams) -> Trained:
    treebank: Sequence[TreebankSentence] = training.train.rows
    prose = training.datasets["prose"].texts() if "prose" in training.datasets else []
    language = _LANGUAGES[params.language]

    training.progress(0.0, "Counting words")
    forms = {word.form for sentence in treebank for word in sentence.words}
    config = Config(
        spaced_numbers=any(map(_SPACED_NUMBER.search, forms)),
        expansions=learn_expansions(treebank, language),
    )
    lexicon = build_lexicon(treebank, prose, language)
    golds = [gold_segmentation(part) for part in paragraphs(treebank, longest=_LONGEST_PARAGRAPH)]
    tokens, words, sentences = _examples(_gold_text(golds), load_lexicon(lexicon), config)

    artifact = Artifact(config, {}).with_part("lexicon", lexicon)
    networks = (
        ("tokens", [tokens], token_rules.TEMPLATES, 16),
        ("words", [words], multiword.TEMPLATES, 16),
        ("sentences", [sentences], sentence_rules.TEMPLATES, params.width),
    )
    for step, (name, examples, templates, width) in enumerate(networks, 1):
        training.progress(step / 4, f"Learning to split {name}")
        network = train_decider(
            examples, templates, width=width, epochs=params.epochs, seed=params.seed
        )
        artifact = artifact.with_part(name, network)
    return Trained(artifact, {"sentences": len(treebank), "paragraphs": len(golds)})


UD_TOKENIZER: Algorithm[UdParams, Tokenizer] = Algorithm(
    task=Task.TOKENIZER,
    name="ud",
    summary="Words and sentences as a treebank splits them, by rules and small networks.",
    params=UdParams,
    train=_train,
    trains_on=(DatasetKind.TREEBANK,),
    load=lambda artifact, _: UdTokenizer(artifact),
    evaluator=SEGMENTATION_EVALUATOR,
)
