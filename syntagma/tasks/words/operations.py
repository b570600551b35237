"""Neighbours, similarity and analogies of words, from any model that knows words."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from pydantic import Field
from typing_extensions import TypedDict

from syntagma.core.algorithm import Task
from syntagma.core.errors import InvalidInputError
from syntagma.core.operation import Call, InputKind, Operation, Options, Result
from syntagma.core.plain import listing
from syntagma.core.records import Records
from syntagma.core.work import checked
from syntagma.tasks.similarity.encoder import Encoder
from syntagma.tasks.words import senses
from syntagma.tasks.words.model import (
    Criteria,
    Measure,
    Neighbor,
    NoAnswerError,
    PartOfSpeech,
    Reasons,
    WordModel,
)
from syntagma.tasks.words.taxonomy.model import Taxonomy
from syntagma.tasks.words.vectors.from_encoder import words_of
from syntagma.tasks.words.vectors.model import AnalogyMethod, WordVectors

_VECTOR_TASKS = (Task.ENCODER, Task.WORD_VECTORS)
_WORD_TASKS = (*_VECTOR_TASKS, Task.THESAURUS, Task.TAXONOMY)
_SECONDS_A_NEIGHBOR = 2e-6
_CUT = "A word was longer than the model reads, and its {} was cut."


class WordSimilarityOptions(Options):
    measure: Measure | None = Field(None, description="Default: the model's own.")
    contexts: int = Field(5, ge=0, le=100, description="How many contexts a thesaurus shows.")
    pos: PartOfSpeech | None = Field(None, description="For a taxonomy: only these senses.")


class NeighborsOptions(WordSimilarityOptions):
    k: int = Field(10, ge=1, le=200, description="How many words to return.")


class Analogy(NamedTuple):
    """`a` is to `b` as `c` is to the answer."""

    a: str
    b: str
    c: str


class AnalogyOptions(Options):
    k: int = Field(5, ge=1, le=200, description="How many words to return.")
    method: AnalogyMethod = Field(AnalogyMethod.ADD, description="3CosAdd or 3CosMul.")


class NeighborsResult(Result):
    """`neighbors` is nearest first, and empty for an unknown word."""

    measure: Measure
    neighbors: list[Neighbor]


class WordSimilarityResult(Result, Reasons):
    """`score` is null if a word is unknown."""

    measure: Measure
    score: float | None


class AnalogyCandidate(TypedDict):
    word: str
    score: float


class AnalogyResult(Result):
    """`candidates` is best first, and empty if a word is unknown."""

    candidates: list[AnalogyCandidate]


def _neighbors(
    call: Call[WordModel | Encoder, NeighborsOptions], words: Sequence[str]
) -> list[NeighborsResult]:
    model, criteria = _model_and_criteria(call.model, call.options)

    def answer(word: str) -> NeighborsResult:
        try:
            found, warnings = model.neighbors(model.as_read(word), call.options.k, criteria), []
        except NoAnswerError as error:
            found, warnings = [], [error.detail]
        return {"measure": criteria.measure, "neighbors": found, "warnings": warnings}

    return [answer(word) for word in checked(words)]


def _compare(
    call: Call[WordModel | Encoder, WordSimilarityOptions], pairs: Sequence[tuple[str, str]]
) -> list[WordSimilarityResult]:
    model, criteria = _model_and_criteria(call.model, call.options)

    def answer(a: str, b: str) -> WordSimilarityResult:
        try:
            comparison = model.compare(model.as_read(a), model.as_read(b), criteria)
        except NoAnswerError as error:
            return {"measure": criteria.measure, "score": None, "warnings": [error.detail]}
        warnings = []
        if isinstance(call.model, Encoder) and any(call.model.truncates([a, b])):
            warnings.append(_CUT.format("start" if call.model.keeps_end else "end"))
        return {"measure": criteria.measure, **comparison, "warnings": warnings}

    return [answer(a, b) for a, b in checked(pairs)]


def _complete(
    call: Call[WordVectors | Encoder, AnalogyOptions], analogies: Sequence[tuple[str, ...]]
) -> list[AnalogyResult]:
    model = words_of(call.model) if isinstance(call.model, Encoder) else call.model
    analogies = [tuple(model.all_as_read(words)) for words in analogies]
    results: list[AnalogyResult] = [
        {"candidates": [], "warnings": _obstacles(model, words)} for words in checked(analogies)
    ]
    known = [number for number, result in enumerate(results) if not result["warnings"]]
    found = model.analogies(
        [analogies[number] for number in known], call.options.k, call.options.method
    )
    for number, candidates in zip(known, found, strict=True):
        results[number]["candidates"] += candidates
    return results


def _obstacles(model: WordVectors, words: tuple[str, ...]) -> list[str]:
    try:
        for word in words:
            model.direction(word)
    except NoAnswerError as error:
        return [error.detail]
    return []


def _cost_of_searching(call: Call[WordModel | Encoder, Any], inputs: Sequence[object]) -> float:
    model = words_of(call.model) if isinstance(call.model, Encoder) else call.model
    k: int = call.options.k
    return len(inputs) * (model.seconds_per_search + k * _SECONDS_A_NEIGHBOR)


def _model_and_criteria(
    loaded: WordModel | Encoder, options: WordSimilarityOptions
) -> tuple[WordModel, Criteria]:
    model = words_of(loaded) if isinstance(loaded, Encoder) else loaded
    if options.pos and not isinstance(model, Taxonomy):
        raise InvalidInputError("pos: only a taxonomy knows parts of speech; leave this out.")
    return model, Criteria(model.measure(options.measure), options.contexts, options.pos)


NEIGHBORS = Operation(
    name="words/neighbors",
    summary="Find the words that are nearest to each word.",
    tasks=_WORD_TASKS,
    default_model="en-encoder",
    options=NeighborsOptions,
    result=NeighborsResult,
    example={"texts": ["river", "happy"], "k": 5},
    plain=listing("neighbors", "word", "score"),
    run=_neighbors,
    cost=_cost_of_searching,
)

WORD_SIMILARITY = Operation(
    name="words/similarity",
    summary="Score how alike the words of each pair are.",
    tasks=_WORD_TASKS,
    default_model="en-encoder",
    inputs=InputKind.PAIR,
    options=WordSimilarityOptions,
    result=WordSimilarityResult,
    example={"pairs": [{"a": "car", "b": "vehicle"}]},
    run=_compare,
)

ANALOGY = Operation(
    name="words/analogy",
    summary="Complete each analogy: a is to b as c is to what?",
    tasks=_VECTOR_TASKS,
    default_model="en-encoder",
    records=Records("analogies", Analogy),
    options=AnalogyOptions,
    result=AnalogyResult,
    example={"analogies": [{"a": "boy", "b": "brother", "c": "girl"}]},
    plain=listing("candidates", "word", "score"),
    run=_complete,
    cost=_cost_of_searching,
)

OPERATIONS = (NEIGHBORS, WORD_SIMILARITY, ANALOGY, *senses.OPERATIONS)
