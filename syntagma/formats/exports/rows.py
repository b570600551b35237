"""Recognise which tool wrote a file's rows, and read what its annotators meant."""

from collections.abc import Iterator
from typing import Any

from syntagma.core.corpus import DatasetKind
from syntagma.formats.annotations.iob import tagged_rows
from syntagma.formats.exports import label_studio, prodigy
from syntagma.formats.exports.span_rows import has_spans, span_rows
from syntagma.formats.exports.spans import is_span_list
from syntagma.formats.reading import Head, Items, Reading, first_items, look_ahead
from syntagma.formats.tables.column_names import usual_columns
from syntagma.formats.tables.header import Line, rows_below, split_header, table_records
from syntagma.formats.tables.json_rows import json_rows
from syntagma.formats.tables.nested import with_chosen_paths

_ANNOTATED = (DatasetKind.LABELLED, DatasetKind.TAGGED)
_DOCCANO_COLUMNS = {"id", "text", "label", "Comments"}


def item_rows(items: Items, reading: Reading) -> Iterator[Any]:
    """From the values of a JSON or Parquet file."""
    items = with_chosen_paths(_unwrapped(_spacy_objects(items), reading), reading)
    if reading.kind in _ANNOTATED:
        head, items = first_items(items)
        if reading.kind is DatasetKind.TAGGED and has_spans(head, reading):
            yield from span_rows(head, items, reading)
            return
        if reading.kind is DatasetKind.LABELLED and _has_only_cats(head, reading):
            reading.settle(label_column="cats")
    yield from json_rows(items, reading)


def cell_rows(lines: Iterator[Line], reading: Reading) -> Iterator[Any]:
    """From the lines of a table."""
    if reading.kind is DatasetKind.TAGGED:
        head, lines = look_ahead(lines, 1000, lambda line: len(str(line[1])))
        if not any(is_span_list(cell) for _, cells in head for cell in cells):
            return tagged_rows(lines, reading)
        header, body = split_header(lines, reading.as_kind(DatasetKind.TEXT))
        return item_rows(table_records(body, header, {}, reading), reading)
    header, body = split_header(lines, reading)
    if reading.kind is DatasetKind.LABELLED:
        sample: Head = [(0, dict(zip(header.names, row, strict=False))) for row in header.sample]
        if label_studio.is_flat(sample) or prodigy.is_prodigy(sample, reading):
            texts = usual_columns("text", header.names, reading.kind)
            roles = {"text": texts[0]} if texts else {}
            return item_rows(table_records(body, header, roles, reading), reading)
        if set(header.names) >= _DOCCANO_COLUMNS and _joins_labels(sample, reading):
            reading.warn("Labels were split at #, with which doccano joins them.")
            reading.settle(label_separator="#")
    return rows_below(header, body, reading)


def _unwrapped(items: Items, reading: Reading) -> Items:
    head, items = first_items(items)
    is_annotated = reading.kind in _ANNOTATED
    if label_studio.is_nested(head, reading):
        return (label_studio.nested_rows if is_annotated else label_studio.task_data)(
            items, reading
        )
    if is_annotated and label_studio.is_flat(head):
        return label_studio.flat_rows(items, reading)
    if is_annotated and prodigy.is_prodigy(head, reading):
        return prodigy.accepted(head, items, reading)
    return items


def _spacy_objects(items: Items) -> Items:
    """In spaCy, an example is a text and an object of annotations, and spans come in groups."""
    for place, item in items:
        match item:
            case [str(text), dict(annotations)]:
                yield place, {**annotations, "text": text}
            case {"text": str(), "spans": dict(groups)} if any(map(is_span_list, groups.values())):
                others = {key: value for key, value in item.items() if key != "spans"}
                yield place, others | {f"spans.{name}": own for name, own in groups.items()}
            case _:
                yield place, item


def _has_only_cats(head: Head, reading: Reading) -> bool:
    """`cats` holds the labels of spaCy, and of doccano's projects with both intents and slots."""
    records = [item for _, item in head if isinstance(item, dict)]
    names = list({key for record in records for key in record})
    return (
        any(isinstance(record.get("cats"), dict | list) for record in records)
        and not (reading.options.label_column or reading.options.label_columns)
        and not usual_columns("label", names, reading.kind)
    )


def _joins_labels(sample: Head, reading: Reading) -> bool:
    options = reading.options
    if (
        options.label_separator
        or options.label_columns
        or options.label_column not in (None, "label")
    ):
        return False
    joined = [label for _, row in sample if "#" in (label := str(row.get("label")))]
    return bool(joined) and all(all(label.split("#")) for label in joined)  # "C#" is one label
