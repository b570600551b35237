"""This package's row of the catalog: training a speller."""

from typing import Annotated

from pydantic import Field

from syntagma.core.algorithm import (
    Algorithm,
    AnyAlgorithm,
    DatasetRef,
    ModelRef,
    Params,
    Task,
    Trained,
    Training,
)
from syntagma.core.artifact import Artifact
from syntagma.core.corpus import Corpus, DatasetKind
from syntagma.core.errors import InvalidInputError
from syntagma.tasks.lm.algorithms import train_kneser_ney
from syntagma.tasks.lm.interface import TokenPredictor
from syntagma.tasks.lm.params import KneserNeyParams
from syntagma.tasks.lm.preprocessing import Splitting
from syntagma.tasks.spelling.candidates import Ranking
from syntagma.tasks.spelling.channel import Channel, ChannelConfig, channel_artifact, learn_rules
from syntagma.tasks.spelling.dictionary import choose_dictionary
from syntagma.tasks.spelling.evaluation import SPELLING_EVALUATOR, spelling_pairs
from syntagma.tasks.spelling.phonetic import phonetic_keys
from syntagma.tasks.spelling.speller import Speller
from syntagma.text.prose_words import MAX_WORD_LENGTH, dictionary_form

_CHARACTER_MODEL = KneserNeyParams(unit="character", order=5, min_counts=[1, 1, 2], quantize_bits=8)


class SpellerParams(Params, Ranking):
    lm: Annotated[str, ModelRef(Task.LM)] = Field(
        "en-lm", description="A word model. It ranks suggestions, and lends its vocabulary."
    )
    dictionary: Annotated[str | None, DatasetRef()] = Field(
        None, description="Well-spelled text, or a list of words, whose words are accepted."
    )
    trusted_count: int = Field(
        1,
        ge=1,
        lt=2**31,
        description="A word that `dictionary` has fewer times than this is doubted, as the "
        "language model's words are: it is left out if it looks like a slip for a commoner one.",
    )
    min_lm_log10_prob: float = Field(
        -6.5,
        ge=-20,
        le=0,
        description="Words that only the language model has are left out below this. "
        "0 leaves them all out.",
    )


def _train(training: Training, params: SpellerParams) -> Trained:
    lm: TokenPredictor = training.dependencies["lm"]
    if lm.preprocessing.splitting is Splitting.CHARACTERS:
        raise InvalidInputError("params.lm: this is a model of characters. Name one of words.")
    given = [tuple(map(dictionary_form, pair)) for pair in spelling_pairs(training.train)]
    pairs = [(intended, typed) for typed, intended in given if _is_slip(typed, intended)]
    if not pairs:
        raise InvalidInputError(
            "The dataset has no misspelling. Each row needs a word as typed, and then as intended."
        )

    training.progress(0, "learning errors")
    letters = channel_artifact(learn_rules(pairs), ChannelConfig())
    keys = (phonetic_keys(words) for words in zip(*pairs, strict=True))
    sounds = channel_artifact(learn_rules(zip(*keys, strict=True)), ChannelConfig())

    training.progress(0.4, "choosing the dictionary")
    text = training.datasets.get("dictionary")
    limits = (params.trusted_count, params.min_lm_log10_prob)
    dictionary = choose_dictionary(
        lm, text.texts() if text else (), pairs, Channel(letters), *limits
    )
    words = dictionary.words
    novelty = train_kneser_ney(Training(Corpus(DatasetKind.TEXT, words)), _CHARACTER_MODEL).artifact

    artifact = Artifact(params.model_dump(include=set(Ranking.model_fields)), dictionary.arrays())
    for name, part in {"letters": letters, "sounds": sounds, "novelty": novelty}.items():
        artifact = artifact.with_part(name, part)
    skipped = len(given) - len(pairs)
    unused = (
        f"{skipped:,} row(s) were not used: blank, alike on both sides, or too long for a word."
    )
    return Trained(artifact, {"pairs": len(pairs), "words": len(words)}, (unused,) * (skipped > 0))


def _is_slip(typed: str, intended: str) -> bool:
    fits = all(
        0 < len(word) <= MAX_WORD_LENGTH and word.isprintable() for word in (typed, intended)
    )
    return fits and typed != intended


NOISY_CHANNEL = Algorithm(
    task=Task.SPELLER,
    name="noisy_channel",
    summary="Learns how words are mistyped, and ranks corrections in context by a language model.",
    params=SpellerParams,
    load=Speller,
    evaluator=SPELLING_EVALUATOR,
    train=_train,
    trains_on=SPELLING_EVALUATOR.kinds,
)

ALGORITHMS: tuple[AnyAlgorithm, ...] = (NOISY_CHANNEL,)
