"""This package's row of the catalog: training a speller."""

import math
from collections import defaultdict
from typing import Annotated

from pydantic import Field

from syntagma.core.algorithm import (
    Algorithm,
    AnyAlgorithm,
    DatasetRef,
    Dependencies,
    ModelRef,
    Params,
    Task,
    Trained,
    Training,
)
from syntagma.core.artifact import Artifact
from syntagma.core.corpus import Corpus, DatasetKind, LabelledText
from syntagma.core.errors import InvalidInputError
from syntagma.tasks.lm.algorithms import train_kneser_ney
from syntagma.tasks.lm.interface import TokenPredictor
from syntagma.tasks.lm.params import KneserNeyParams
from syntagma.tasks.lm.preprocessing import Splitting
from syntagma.tasks.spelling.candidates import Ranking
from syntagma.tasks.spelling.careful import CarefulSpeller
from syntagma.tasks.spelling.channel import Channel, ChannelConfig, channel_artifact, learn_rules
from syntagma.tasks.spelling.evaluation import SPELLING_EVALUATOR, spelling_pairs
from syntagma.tasks.spelling.lexicon import lexicon_artifact
from syntagma.tasks.spelling.phonetic import phonetic_keys
from syntagma.tasks.spelling.pronunciation import MAX_LENGTH, pronunciation_artifact
from syntagma.tasks.spelling.speller import Speller
from syntagma.tasks.spelling.weights import Judgement
from syntagma.tasks.spelling.word_choice import WordSources, choose_words, suspects
from syntagma.text.prose_words import MAX_WORD_LENGTH, dictionary_form

_CHARACTER_MODEL = KneserNeyParams(unit="character", order=5, min_counts=[1, 1, 2], quantize_bits=8)


class SpellerParams(Params, Ranking):
    lm: Annotated[str, ModelRef(Task.LM)] = Field(
        "en-lm", description="A word model. It ranks suggestions, and lends its vocabulary."
    )
    dictionary: Annotated[str | None, DatasetRef()] = Field(
        None, description="Well-spelled text, or a list of words, whose words are accepted."
    )
    word_list: Annotated[str | None, DatasetRef()] = Field(
        None, description="Words that are accepted and suggested, whatever `trusted_count` is."
    )
    rare_word_list: Annotated[str | None, DatasetRef()] = Field(
        None,
        description="Rare words and names. They are changed only on strong evidence, "
        "and are not suggested.",
    )
    frequencies: Annotated[str | None, DatasetRef([DatasetKind.LABELLED])] = Field(
        None,
        description="Words, each labelled with its count in a large body of text. "
        "They take the place of the language model's vocabulary.",
    )
    pronunciations: Annotated[str | None, DatasetRef([DatasetKind.LABELLED])] = Field(
        None,
        description="Words, each labelled with how it is said, in a character or two for each "
        "sound. They improve the suggestions for words that were spelled by ear.",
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
        description="Words that only the language model or `frequencies` has are left out below "
        "this. "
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
    edited, listed, rare = (
        training.datasets[role].texts() if role in training.datasets else ()
        for role in ("dictionary", "word_list", "rare_word_list")
    )
    frequencies = _frequencies(training.datasets.get("frequencies"))
    sources = WordSources(lm, pairs, edited, listed, rare, frequencies)
    limits = (params.trusted_count, params.min_lm_log10_prob)
    dictionary, rarer = choose_words(sources, Channel(letters), *limits)
    words = dictionary.words
    novelty = train_kneser_ney(Training(Corpus(DatasetKind.TEXT, words)), _CHARACTER_MODEL).artifact

    arrays = {**dictionary.arrays(), "suspects": suspects(dictionary, Channel(letters))}
    artifact = Artifact(params.model_dump(include=set(Ranking.model_fields)), arrays)
    parts = {"letters": letters, "sounds": sounds, "novelty": novelty}
    parts |= {"lexicon": lexicon_artifact(rarer), "judgement": Artifact(Judgement(), {})}
    if "pronunciations" in training.datasets:
        said = _pronunciations(training.datasets["pronunciations"])
        parts["pronunciations"] = pronunciation_artifact(said, words, pairs)
    for name, part in parts.items():
        artifact = artifact.with_part(name, part)
    skipped = len(given) - len(pairs)
    unused = (
        f"{skipped:,} row(s) were not used: blank, alike on both sides, or too long for a word."
    )
    metrics = {"pairs": len(pairs), "words": len(words), "rarer_words": len(rarer)}
    return Trained(artifact, metrics, (unused,) if skipped else ())


def _frequencies(table: Corpus[LabelledText] | None) -> dict[str, float]:
    """Each form's share of all the counts."""
    counts: dict[str, float] = defaultdict(float)
    for number, row in enumerate(table.rows if table else (), 1):
        try:
            (count,) = map(float, row.labels)
        except ValueError:
            count = math.nan
        if not 0 < count < 1e18:
            raise InvalidInputError(
                f"params.frequencies: row {number} needs one label, a count above zero."
            )
        counts[dictionary_form(row.text.strip())] += count
    total = sum(counts.values())
    return {form: count / total for form, count in counts.items()}


def _pronunciations(table: Corpus[LabelledText]) -> dict[str, str]:
    """The first that is given for each form."""
    said: dict[str, str] = {}
    for number, row in enumerate(table.rows, 1):
        sounds = "".join(row.labels[0].split()) if len(row.labels) == 1 else ""
        if not 0 < len(sounds) <= MAX_LENGTH:
            raise InvalidInputError(
                f"params.pronunciations: row {number} needs one label, "
                f"of up to {MAX_LENGTH} characters."
            )
        said.setdefault(dictionary_form(row.text.strip()), sounds)
    return said


def _load(artifact: Artifact, dependencies: Dependencies) -> Speller | CarefulSpeller:
    """An artifact of release 0.1.0 has no judgement, and answers as it did."""
    return (CarefulSpeller if "judgement" in artifact else Speller)(artifact, dependencies)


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
    load=_load,
    evaluator=SPELLING_EVALUATOR,
    train=_train,
    trains_on=SPELLING_EVALUATOR.kinds,
)

ALGORITHMS: tuple[AnyAlgorithm, ...] = (NOISY_CHANNEL,)
