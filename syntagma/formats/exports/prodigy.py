"""Prodigy's tasks, in which `answer` says whether the annotator agreed."""

from typing import Any

from syntagma.core.corpus import DatasetKind
from syntagma.formats.exports.choices import chosen_under
from syntagma.formats.reading import Head, Items, Reading
from syntagma.formats.tables.cells import written_value
from syntagma.formats.tables.column_names import chosen_columns, normal_name
from syntagma.formats.tables.json_rows import objects_in

_ANSWERS = {"accept", "reject", "ignore"}
_JUDGED = {"label", "labels", "accept", "spans", "tokens"}


def is_prodigy(head: Head, reading: Reading) -> bool:
    records = [item for _, item in head if isinstance(item, dict)]
    if chosen_columns(reading.options.label_column or "", ["answer"]):
        return False
    keys = set(map(normal_name, {key for record in records for key in record}))
    answers = set(map(_answer, records)) - {""}
    if answers:
        is_judged = bool(keys & _JUDGED or reading.options.label_column)
        return is_judged and bool(answers & _ANSWERS) and len(answers - _ANSWERS) < 2
    return "label" not in keys and any(map(_has_choices, records))


def accepted(head: Head, items: Items, reading: Reading) -> Items:
    tasks = _accepted(objects_in(items, reading), reading)
    if reading.kind is DatasetKind.TAGGED:
        return ((place, {"spans": [], **task}) for place, task in tasks)
    is_choice = any(isinstance(item, dict) and _has_choices(item) for _, item in head)
    if not is_choice or reading.options.label_column not in (None, "accept"):
        return tasks
    filled = ((place, {"accept": task.get("label"), **task}) for place, task in tasks)
    return chosen_under("accept", filled, reading)


def _accepted(tasks: Items, reading: Reading) -> Items:
    instead = reading.options.rejected_label if reading.kind is DatasetKind.LABELLED else None
    advice = "To keep them under another label, set `rejected_label`."
    for place, task in tasks:
        answer = _answer(task)
        if answer == "ignore":
            reading.tally("Rows that the annotator ignored, which were left out", place)
        elif answer == "reject" and instead:
            labels = chosen_columns(reading.options.label_column or "label", list(task))
            keys = [key for at, key in enumerate(task) if at in labels or key == "accept"]
            yield place, task | dict.fromkeys(keys, instead)
        elif answer == "reject":
            detail = advice if reading.kind is DatasetKind.LABELLED else ""
            reading.tally("Rows that the annotator rejected, which were left out", place, detail)
        else:
            if task.get("_view_id") == "ner":
                reading.tally(
                    "Rows that confirm one span, whose other words were taken to be no entity",
                    place,
                )
            yield place, task


def _answer(task: dict[str, Any]) -> str:
    answer = task.get("answer") or next(
        (task[k] for k in task if k.strip().lower() == "answer"), ""
    )
    return answer.strip().lower() if isinstance(answer, str) else ""


def _has_choices(task: dict[str, Any]) -> bool:
    return isinstance(written_value(task.get("accept")), list)
