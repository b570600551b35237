"""Trains the `ud` tokenizer, which splits text as a Universal Dependencies treebank does."""

import re
from collections.abc import Sequence
from functools import partial
from typing import Annotated, Literal

from pydantic import Field

from syntagma.core.algorithm import Algorithm, DatasetRef, Params, Task, Trained, Training
from syntagma.core.artifact import Artifact
from syntagma.core.corpus import DatasetKind, TreebankSentence
from syntagma.tasks.tokenization.evaluation import SEGMENTATION_EVALUATOR
from syntagma.tasks.tokenization.treebank_text import gold_segmentation, paragraphs
from syntagma.tasks.tokenization.ud import multiword, sentence_rules, token_rules
from syntagma.tasks.tokenization.ud.decider import Decider, train_decider
from syntagma.tasks.tokenization.ud.examples import prose_examples, treebank_examples
from syntagma.tasks.tokenization.ud.languages.en import ENGLISH
from syntagma.tasks.tokenization.ud.languages.fr import FRENCH
from syntagma.tasks.tokenization.ud.languages.language import (
    COMMON_RULES,
    COMMON_SETS,
    Language,
)
from syntagma.tasks.tokenization.ud.lexicon import build_lexicon, load_lexicon
from syntagma.tasks.tokenization.ud.multiword import learn_expansions
from syntagma.tasks.tokenization.ud.patterns import SentenceRules
from syntagma.tasks.tokenization.ud.tokenizer import Config, UdTokenizer
from syntagma.text.segmentation import Tokenizer

_LANGUAGES = {"en": ENGLISH, "fr": FRENCH, None: Language({})}
_LONGEST_PARAGRAPH = 30  # sentences, so that a treebank with no paragraph marks still has some
_NARROW = 16  # hidden units of the networks for tokens and words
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


def _train(training: Training, params: UdParams) -> Trained:
    treebank: Sequence[TreebankSentence] = training.train.rows
    prose = training.datasets["prose"].texts() if "prose" in training.datasets else []
    language = _LANGUAGES[params.language]

    training.progress(0.0, "Counting words")
    forms = {word.form for sentence in treebank for word in sentence.words}
    config = Config(
        spaced_numbers=any(map(_SPACED_NUMBER.search, forms)),
        expansions=learn_expansions(treebank, language),
        plain_reading=True,
        leading_words=language.leading_words.split(),
        sentence_rules=SentenceRules(
            rules=[*language.sentence_rules, *COMMON_RULES],
            sets={**COMMON_SETS, **language.word_sets},
        ),
    )
    stored_lexicon = build_lexicon(treebank, prose, language)
    lexicon = load_lexicon(stored_lexicon)
    golds = [gold_segmentation(part) for part in paragraphs(treebank, longest=_LONGEST_PARAGRAPH)]
    examples = treebank_examples(golds, lexicon, config)
    learn = partial(train_decider, epochs=params.epochs, seed=params.seed)

    training.progress(0.3, "Learning tokens and words")
    tokens = learn([examples.tokens], token_rules.TEMPLATES, width=_NARROW)
    words = learn([examples.words], multiword.TEMPLATES, width=_NARROW)

    training.progress(0.6, "Learning sentences")
    sources = [examples.sentences]
    if prose:
        sources.append(prose_examples(prose, len(treebank), Decider(tokens), lexicon, config))
    sentences = learn(sources, sentence_rules.TEMPLATES, width=params.width)

    artifact = (
        Artifact(config, {})
        .with_part("lexicon", stored_lexicon)
        .with_part("tokens", tokens)
        .with_part("words", words)
        .with_part("sentences", sentences)
    )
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
