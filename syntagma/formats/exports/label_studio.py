"""Label Studio's exports: nested tasks (JSON), or a row for each annotation (JSON-MIN, CSV)."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any, NamedTuple

from syntagma.core.corpus import DatasetKind
from syntagma.formats.exports.choices import chosen_under
from syntagma.formats.exports.spans import is_span_list
from syntagma.formats.reading import Head, Items, Reading, first_items, listed, shown
from syntagma.formats.tables.cells import is_blank, written_value
from syntagma.formats.tables.column_names import (
    chosen_columns,
    is_row_number,
    normal_name,
    usual_columns,
)
from syntagma.formats.tables.json_rows import objects_in

_LISTS = ("annotations", "completions", "predictions")
_BOOKKEEPING = {"annotation_id", "annotator", "created_at", "updated_at", "lead_time", "agreement"}
_UNANNOTATED = "Tasks that were skipped or not annotated, which were left out"


class _Annotation(NamedTuple):
    values: dict[str, Any]  # by the name of the control that made them
    time: str
    is_ground_truth: bool = False


def is_nested(head: Head, reading: Reading) -> bool:
    """False if an option gives a path into the annotations: the user then reads them by hand."""
    choices = [reading.options.label_column or "", reading.options.tag_column or ""]
    if any(choice.startswith(f"{key}.") for choice in choices for key in _LISTS):
        return False
    records = [item for _, item in head if isinstance(item, dict)]
    tasks = [_as_task(item) for item in records if not _has_own_text(item, reading)]
    return any(isinstance(own.get("data"), dict) and own.keys() & set(_LISTS) for own in tasks)


def is_flat(head: Head) -> bool:
    keys = {key for _, item in head if isinstance(item, dict) for key in item}
    return {"annotation_id", "annotator"} <= set(map(normal_name, keys))


def task_data(items: Items, reading: Reading) -> Items:
    """What was shown to the annotators."""
    return ((place, _data(task)) for place, task in _tasks(items, reading))


def nested_rows(items: Items, reading: Reading) -> Items:
    head, tasks = first_items(_tasks(items, reading))
    is_tagged = reading.kind is DatasetKind.TAGGED
    control = _control(head, reading)
    if control is None:
        return ((place, _data(task)) for place, task in tasks)

    def rows() -> Items:
        for place, task in tasks:
            given = [
                own._replace(values={control: own.values.get(control, [])})
                for own in _annotations(task, is_tagged)
            ]
            if given:
                yield place, _data(task) | _agreed(place, given, reading)
            else:
                reading.tally(_UNANNOTATED, place)

    if is_tagged:
        reading.settle(tag_column=control)
        return rows()
    return chosen_under(control, rows(), reading)


def flat_rows(items: Items, reading: Reading) -> Items:
    head, rows = first_items(_one_for_each_task(objects_in(items, reading), reading))
    if reading.kind is DatasetKind.TAGGED or reading.options.label_columns:
        return rows
    key = _flat_label(head, reading)
    return chosen_under(key, rows, reading) if key else rows


def _has_own_text(item: dict[str, Any], reading: Reading) -> bool:
    """A task keeps its text inside `data`, and never beside it."""
    names = [key for key, value in item.items() if isinstance(value, str)]
    choice = reading.options.text_column
    found = chosen_columns(choice, names) if choice else usual_columns("text", names, reading.kind)
    return "text" in item or bool(found)


def _as_task(item: dict[str, Any]) -> dict[str, Any]:
    """Cloud storage gets a file for each annotation, which has its task inside."""
    if isinstance(item.get("task"), dict) and "result" in item:
        return {**item["task"], "annotations": [item]}
    return item


def _tasks(items: Items, reading: Reading) -> Items:
    reading.settle(
        **{
            name: choice.removeprefix("data.")
            for name, choice in reading.options
            if name in ("text_column", "id_column") and choice
        }
    )
    return ((place, _as_task(item)) for place, item in objects_in(items, reading))


def _data(task: dict[str, Any]) -> dict[str, Any]:
    data = task.get("data")
    return {key: task[key] for key in ("id",) if key in task} | (
        data if isinstance(data, dict) else {}
    )


def _objects(value: Any) -> Iterator[dict[str, Any]]:
    return (item for item in (value if isinstance(value, list) else ()) if isinstance(item, dict))


def _annotations(task: dict[str, Any], wants_spans: bool) -> Iterator[_Annotation]:
    for own in _objects(task.get("annotations") or task.get("completions")):
        if own.get("was_cancelled") or own.get("skipped"):
            continue
        values: dict[str, Any] = {}
        for result in _objects(own.get("result")):
            value = result.get("value")
            if isinstance(value, dict) and _is_wanted(value, wants_spans):
                control = unicodedata.normalize("NFC", str(result.get("from_name") or "label"))
                values.setdefault(control, []).append(value)
        time = own.get("updated_at") or own.get("created_at") or ""
        yield _Annotation(values, str(time), bool(own.get("ground_truth")))


def _is_wanted(value: dict[str, Any], wants_spans: bool) -> bool:
    if "start" in value:  # a choice with offsets is about one span, and not the whole text
        return wants_spans and bool(value.get("labels"))
    return not wants_spans and any(value.get(key) for key in ("choices", "taxonomy", "rating"))


def _control(head: Head, reading: Reading) -> str | None:
    """The control whose results are read. None if an option names a field of the data instead."""
    is_tagged = reading.kind is DatasetKind.TAGGED
    option = "tag_column" if is_tagged else "label_column"

    def controls(of_spans: bool) -> list[str]:
        given = (own for _, task in head for own in _annotations(task, of_spans))
        return list(dict.fromkeys(name for own in given for name in own.values))

    names = controls(is_tagged)
    if choice := (is_tagged and reading.options.tag_column) or reading.options.label_column:
        if found := chosen_columns(choice, names):
            return names[found[0]]
        field = choice.removeprefix("data.")
        if any(chosen_columns(field.partition(".")[0], list(_data(task))) for _, task in head):
            reading.settle(**{option: field})
            return None
        if not names:
            return choice
        fault = f"`{option}` is {shown(choice)}, but the annotations are named {listed(names)}."
        raise reading.error(head[0][0], fault)
    if len(names) == 1:
        return names[0]
    if names:
        fault = f"the annotations answer {listed(names)}. Set `{option}` to one of them."
    elif controls(not is_tagged):
        held, kind = ("choices", "labelled") if is_tagged else ("spans", "tagged")
        fault = f"the annotations hold only {held}. Set `kind` to {kind}."
    else:
        return "label"
    raise reading.error(head[0][0], fault)


def _agreed(place: int | str, given: list[_Annotation], reading: Reading) -> dict[str, Any]:
    """The ground truth, or else the commonest annotation, or else the latest."""
    if len(given) == 1:
        return given[0].values
    keys = [_comparable(own.values) for own in given]
    votes = Counter(keys)
    if len(votes) > 1:
        reading.tally(
            "Tasks whose annotations differ, from which the ground truth, or else the commonest, "
            "or else the latest was taken",
            place,
        )
    ranks = [
        (own.is_ground_truth, votes[key], own.time, index)
        for index, (own, key) in enumerate(zip(given, keys, strict=True))
    ]
    return given[max(ranks)[-1]].values


def _comparable(value: Any, depth: int = 6) -> str:
    """The same for annotations that differ only in the order of their choices or spans."""
    value = written_value(value)
    if depth and isinstance(value, dict):
        value = [f"{key}: {_comparable(own, depth - 1)}" for key, own in value.items()]
    elif depth and isinstance(value, list):
        value = [_comparable(own, depth - 1) for own in value]
    return ", ".join(sorted(value)) if depth and isinstance(value, list) else repr(value)


def _one_for_each_task(rows: Items, reading: Reading) -> Items:
    def task_of(row: tuple[int | str, dict[str, Any]]) -> object:
        names, cells = list(row[1]), list(row[1].values())
        texts = [cells[at] for at in usual_columns("text", names, reading.kind)]
        return _field(row[1], "id") or object(), texts

    for _, group in groupby(rows, task_of):
        places, records = zip(*group, strict=True)
        given = [
            _Annotation(
                {key: own[key] for key in own if normal_name(key) not in _BOOKKEEPING},
                str(_field(own, "updated_at") or ""),
            )
            for own in records
            if not is_blank(_field(own, "annotation_id"))
        ]
        if given:
            yield places[0], _agreed(places[0], given, reading)
        else:
            reading.tally(_UNANNOTATED, places[0])


def _field(record: dict[str, Any], name: str) -> Any:
    if name in record:
        return record[name]
    return next((value for key, value in record.items() if normal_name(key) == name), None)


def _flat_label(head: Head, reading: Reading) -> str | None:
    """A flat row does not say which of its columns are annotations."""
    names = list(dict.fromkeys(key for _, record in head for key in record))

    def holds(test: Any, name: str) -> bool:
        return any(test(record.get(name)) for _, record in head)

    if choice := reading.options.label_column:
        return _only(names, chosen_columns(choice, names))
    names = [name for name in names if not is_row_number(name) and not holds(is_span_list, name)]
    choice = reading.options.text_column
    texts = chosen_columns(choice, names) if choice else usual_columns("text", names, reading.kind)
    return (
        _only(names, (at for at, name in enumerate(names) if holds(_is_choices, name)))
        or _only(names, usual_columns("label", names, reading.kind))
        or _only(names, (at for at in range(len(names)) if at not in texts))
    )


def _is_choices(value: Any) -> bool:
    value = written_value(value)
    return isinstance(value, dict) and "choices" in value


def _only(names: list[str], columns: Iterable[int]) -> str | None:
    found = list(columns)
    return names[found[0]] if len(found) == 1 else None
