"""The rows that an evaluation's models got wrong: kept in a file, and listed a page at a time.

The file quotes the dataset, so the dataset holds it, and deleting the dataset erases both.
"""

from enum import StrEnum
from itertools import islice
from pathlib import Path
from typing import Any, NotRequired

import orjson
from typing_extensions import TypedDict

from app.services.backend import Backend
from app.services.jobs.queue import existing_job
from app.storage.datasets import find_dataset
from app.storage.jobs import JobStatus
from app.storage.paging import Paged, Paging, decode_cursor, encode_cursor
from syntagma.core.corpus import Corpus, Pair, row_text
from syntagma.core.errors import ConflictError, NotFoundError
from syntagma.core.evaluation import Evaluation, Mistake

_LONGEST_TEXT = 1000
_MOST_PARTS = 50
_FIRST_ROWS = 20


class RowChoice(StrEnum):
    WRONG = "wrong"
    DIFFERENT = "different"
    FIXED = "fixed"
    BROKEN = "broken"


class RowMistake(TypedDict):
    """The parts of the right answer that the model missed, and those that it gave instead."""

    expected: list[str]
    found: list[str]


class EvaluatedRow(TypedDict):
    """`row` counts from 1. A mistake is null where that model was right."""

    row: int
    text: str
    mistake: RowMistake | None
    baseline_mistake: NotRequired[RowMistake | None]


class RowCount(TypedDict):
    rows: int
    first_rows: list[int]


class MistakeSummary(TypedDict):
    """`GET /v1/evaluations/{id}/rows` lists the rows. The last three counts need a baseline."""

    file: str
    wrong: RowCount
    different: NotRequired[RowCount]
    fixed: NotRequired[RowCount]
    broken: NotRequired[RowCount]


def write_mistakes(
    path: Path, corpus: Corpus[Any], model: Evaluation, baseline: Evaluation | None
) -> dict[str, RowCount] | None:
    """Write a line for each row that either got wrong. None if no row of this task can be."""
    if model.mistakes is None:
        return None
    own = {mistake.row: mistake for mistake in model.mistakes()}
    has_baseline = baseline is not None and baseline.mistakes is not None
    other = (
        {each.row: each for each in baseline.mistakes()} if baseline and baseline.mistakes else {}
    )
    chosen: dict[str, list[int]] = {choice: [] for choice in RowChoice}
    with path.open("wb") as file:
        for index in sorted(own.keys() | other.keys()):
            row: EvaluatedRow = {
                "row": index + 1,
                "text": _shortened(_text_of(corpus.rows[index])),
                "mistake": _shown(own.get(index)),
            }
            if has_baseline:
                row["baseline_mistake"] = _shown(other.get(index))
            choices = _choices(own.get(index), other.get(index))
            for choice in choices:
                chosen[choice].append(index + 1)
            file.write(b"%s\t%s\n" % (" ".join(choices).encode(), orjson.dumps(row)))
    return {
        choice: {"rows": len(rows), "first_rows": rows[:_FIRST_ROWS]}
        for choice, rows in chosen.items()
        if has_baseline or choice == RowChoice.WRONG
    }


def list_rows(
    backend: Backend, evaluation: str, choice: RowChoice, paging: Paging
) -> Paged[EvaluatedRow]:
    """In the order of the dataset."""
    skipped = int(decode_cursor(paging.cursor, int)) if paging.cursor else 0
    summary = _summary(backend, evaluation, choice)
    total = summary[choice]["rows"]
    with backend.artifacts.path(summary["file"]).open("rb") as file:
        parts = (line.partition(b"\t") for line in file)
        lines = (row for choices, _, row in parts if choice.encode() in choices.split())
        first = min(skipped, total)
        items = [orjson.loads(line) for line in islice(lines, first, first + paging.limit)]
    end = first + len(items)
    return Paged(items, encode_cursor(end) if end < total else None)


def _summary(backend: Backend, evaluation: str, choice: RowChoice) -> dict[str, Any]:
    with backend.database.read() as connection:
        job = existing_job(connection, evaluation)
        if job.kind != "evaluate" or job.status != JobStatus.SUCCEEDED or job.result is None:
            raise ConflictError(
                f"Only an evaluation that has succeeded has rows; {job.id} is a job of kind "
                f"{job.kind}, and its status is {job.status}.",
                code="no_rows",
            )
        dataset = find_dataset(connection, job.result["dataset"])
    if "mistakes" not in job.result:
        raise ConflictError(
            f"{job.id} was made before evaluations kept their rows. Evaluate again.", code="no_rows"
        )
    summary: dict[str, Any] | None = job.result["mistakes"]
    if summary is None:
        raise ConflictError(
            f"No single row is right or wrong by the metric {job.result['primary_metric']}.",
            code="no_rows",
        )
    if choice not in summary:
        raise ConflictError(
            f"only: {choice} compares two models, and {job.id} had no baseline.", code="no_baseline"
        )
    if dataset is None:
        raise NotFoundError(
            f"The rows of {job.id} were erased with the dataset {job.result['dataset']}.",
            code="dataset_not_found",
        )
    return summary


def _choices(own: Mistake | None, other: Mistake | None) -> list[RowChoice]:
    holds = {
        RowChoice.WRONG: own is not None,
        RowChoice.DIFFERENT: own != other,
        RowChoice.FIXED: own is None,
        RowChoice.BROKEN: other is None,
    }
    return [choice for choice in RowChoice if holds[choice]]


def _text_of(row: object) -> str:
    """Of a pair, the side that the model was asked about: a query, or a misspelling."""
    return row.a if isinstance(row, Pair) else row_text(row)


def _shown(mistake: Mistake | None) -> RowMistake | None:
    if mistake is None:
        return None
    expected, found = ([*map(_shortened, parts[:_MOST_PARTS])] for parts in mistake[1:])
    return {"expected": expected, "found": found}


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_TEXT else text[: _LONGEST_TEXT - 1] + "…"
