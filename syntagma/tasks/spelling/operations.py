"""Spelling correction, and edit distance."""

import math
from array import array
from collections.abc import Sequence
from enum import StrEnum
from itertools import groupby, islice
from operator import itemgetter
from typing import Annotated, NotRequired

import regex
from pydantic import Field
from typing_extensions import TypedDict

from syntagma.core.algorithm import Task
from syntagma.core.errors import TooLargeError
from syntagma.core.language import foreign_languages
from syntagma.core.operation import Call, InputKind, Operation, Result
from syntagma.core.work import checked, count_words, gather
from syntagma.tasks.spelling.checker import (
    MAX_SUGGESTIONS,
    Finding,
    SpellChecker,
    apply_corrections,
)
from syntagma.tasks.spelling.edit_distance import Costs, Edit, align
from syntagma.text.graphemes import GRAPHEME
from syntagma.text.offsets import Offsets, Span, SpanOptions

MAX_UNITS = 10_000  # in one text
MAX_REQUEST_UNITS = 1_000_000
MAX_CELLS = 200_000_000  # products of lengths, summed over a request

_SECONDS_A_CELL = 2e-9


_Words = Annotated[list[Annotated[str, Field(max_length=200)]], Field(max_length=10_000)]


class SpellOptions(SpanOptions):
    real_words: bool = Field(
        False, description="Also correct words of the dictionary that do not fit their sentence."
    )
    ignore: _Words = Field([], description="Words to leave as they are, in any case.")
    accept: _Words = Field([], description="Another name for `ignore`. Both lists count.")
    k: int = Field(5, ge=1, le=MAX_SUGGESTIONS, description="The most suggestions for one word.")
    min_confidence: float | None = Field(
        None,
        ge=0,
        le=1,
        description="The confidence that a suggestion needs to change `text`. "
        "By default it is the model's own.",
    )


class SpellingCorrection(Span):
    """`text` is as typed. The first suggestion has taken its place, unless `applied` is false.

    `confidence` is the probability that the first suggestion was meant. A speller of release 0.1.0
    gives neither field, and applies every correction.
    """

    text: str
    suggestions: list[str]
    confidence: NotRequired[float]
    applied: NotRequired[bool]


class SpellResult(Result):
    text: str
    corrections: list[SpellingCorrection]


def _spell(call: Call[SpellChecker, SpellOptions], texts: Sequence[str]) -> list[SpellResult]:
    options = call.options
    foreign = foreign_languages(call.model, texts)
    found = call.model.review(
        ["" if index in foreign else text for index, text in enumerate(texts)],
        real_words=options.real_words,
        ignore=[*options.ignore, *options.accept],
        min_confidence=options.min_confidence,
    )
    results: list[SpellResult] = []
    for text, findings in zip(checked(texts), found, strict=True):
        offsets = Offsets(text, options.offset_unit)
        listed = [_listed(finding, text, offsets, options.k) for finding in findings]
        corrected = apply_corrections(text, [each.correction for each in findings if each.applied])
        results.append({"text": corrected, "corrections": listed, "warnings": []})
    return results


def _listed(finding: Finding, text: str, offsets: Offsets, k: int) -> SpellingCorrection:
    start, end, suggestions = finding.correction
    listed: SpellingCorrection = {
        "text": text[start:end],
        "start": offsets.one(start),
        "end": offsets.one(end),
        "suggestions": suggestions[:k],
    }
    if finding.confidence is not None:
        listed["confidence"], listed["applied"] = finding.confidence, finding.applied
    return listed


class EditUnit(StrEnum):
    CHARACTER = "character"
    WORD = "word"


_UNITS = {EditUnit.CHARACTER: GRAPHEME, EditUnit.WORD: regex.compile(r"\S+")}


class EditDistanceOptions(SpanOptions):
    unit: EditUnit = Field(
        EditUnit.CHARACTER,
        description="Compare characters as a reader sees them, or words between white space.",
    )
    insertion_cost: float = Field(1, ge=0, le=1e6, description="Of adding a unit of `b`.")
    deletion_cost: float = Field(1, ge=0, le=1e6, description="Of removing a unit of `a`.")
    substitution_cost: float = Field(1, ge=0, le=1e6, description="Of replacing a unit.")
    transposition_cost: float | None = Field(
        None, ge=0, le=1e6, description="Of swapping two neighbours. By default there is no swap."
    )


class AlignedText(Span):
    text: str


class AlignmentRun(TypedDict):
    """`count` edits of one kind in a row, which turn `a` into `b`."""

    edit: Edit
    count: int
    a: AlignedText
    b: AlignedText


class EditDistanceResult(Result):
    distance: float
    alignment: list[AlignmentRun]


class _Units:
    """One side of a pair, cut into what is compared."""

    def __init__(self, text: str, options: EditDistanceOptions, field: str) -> None:
        matches = list(islice(_UNITS[options.unit].finditer(text), MAX_UNITS + 1))
        if len(matches) > MAX_UNITS:
            raise TooLargeError(
                f"{field}: it has more than {MAX_UNITS:,} {options.unit}s. Split it."
            )
        self.items = [match[0] for match in matches]
        self._ends = array("i", (match.end() for match in matches))
        self._text, self._offsets = text, Offsets(text, options.offset_unit)

    def between(self, first: int, end: int) -> AlignedText:
        stop = self._ends[end - 1] if end else 0
        start = self._ends[first] - len(self.items[first]) if first < end else stop
        offsets = self._offsets
        return {
            "text": self._text[start:stop],
            "start": offsets.one(start),
            "end": offsets.one(stop),
        }


def _edit_distance(
    call: Call[None, EditDistanceOptions], pairs: Sequence[tuple[str, str]]
) -> list[EditDistanceResult]:
    options = call.options
    swap = math.inf if options.transposition_cost is None else options.transposition_cost
    costs = Costs(options.insertion_cost, options.deletion_cost, options.substitution_cost, swap)
    sides = _within_limits(pairs, options)
    return gather([_align(a, b, costs)] for a, b in sides)


def _align(a: _Units, b: _Units, costs: Costs) -> EditDistanceResult:
    distance, steps = align(a.items, b.items, costs)
    runs = (list(run) for _, run in groupby(steps, lambda step: step.edit))
    alignment: list[AlignmentRun] = [
        {
            "edit": run[0].edit,
            "count": len(run),
            "a": a.between(run[0].source.start, run[-1].source.stop),
            "b": b.between(run[0].target.start, run[-1].target.stop),
        }
        for run in runs
    ]
    return {"distance": distance, "alignment": alignment, "warnings": []}


def _cost_of_aligning(
    call: Call[None, EditDistanceOptions], pairs: Sequence[tuple[str, str]]
) -> float:
    def size(text: str) -> int:
        return count_words([text]) if call.options.unit is EditUnit.WORD else len(text)

    return min(sum(size(a) * size(b) for a, b in pairs), MAX_CELLS) * _SECONDS_A_CELL


def _within_limits(
    pairs: Sequence[tuple[str, str]], options: EditDistanceOptions
) -> list[tuple[_Units, _Units]]:
    sides, cells, units = [], 0, 0
    for index, pair in enumerate(checked(pairs)):
        a = _Units(pair[0], options, f"pairs[{index}].a")
        b = _Units(pair[1], options, f"pairs[{index}].b")
        cells += len(a.items) * len(b.items)
        units += len(a.items) + len(b.items)
        if cells > MAX_CELLS or units > MAX_REQUEST_UNITS:
            raise TooLargeError(
                f"pairs: the first {index + 1:,} already have more than {MAX_REQUEST_UNITS:,} "
                f"{options.unit}s or need more than {MAX_CELLS:,} comparisons. "
                "Send them in several requests."
            )
        sides.append((a, b))
    return sides


SPELL = Operation(
    name="spell",
    summary="Correct the spelling of each text.",
    tasks=(Task.SPELLER,),
    default_model="en-speller",
    options=SpellOptions,
    result=SpellResult,
    example={"texts": ["We recieved teh parcel on Wensday."]},
    plain=itemgetter("text"),
    run=_spell,
    divides=False,  # its limits are on the whole request
)

EDIT_DISTANCE = Operation(
    name="edit-distance",
    summary="Give the cheapest edits that turn each `a` into its `b`, and their cost.",
    tasks=(),
    default_model=None,
    inputs=InputKind.PAIR,
    options=EditDistanceOptions,
    result=EditDistanceResult,
    example={"pairs": [{"a": "intention", "b": "execution"}], "substitution_cost": 2},
    run=_edit_distance,
    cost=_cost_of_aligning,
    divides=False,
)

OPERATIONS = (SPELL, EDIT_DISTANCE)
