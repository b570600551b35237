"""Read rows from JSON items: objects, bare strings, or lists of cells."""

from collections.abc import Iterator
from typing import Any

from syntagma.formats.reading import Head, Items, Reading, look_ahead, shown
from syntagma.formats.tables.column_names import normal_name
from syntagma.formats.tables.columns import Header, check_width, choose_columns
from syntagma.formats.tables.header import HEAD_ROWS, Line, table_rows
from syntagma.formats.tables.records import RowBuilder


def json_rows(items: Items, reading: Reading) -> Iterator[Any]:
    head, items = look_ahead(items, HEAD_ROWS, lambda item: len(str(item[1])))
    if head and isinstance(head[0][1], list):
        yield from table_rows(_lists(items, reading), reading)
        return
    head, objects = look_ahead(
        objects_in(items, reading), HEAD_ROWS, lambda item: len(str(item[1]))
    )
    if not head:
        return
    header = object_header(head, reading)
    names, columns = header.names, choose_columns(header, reading)
    roles = {role: names[column] for role, column in columns.roles.items() if role != "sentence"}
    flags = {label: names[column] for label, column in columns.label_flags.items()}
    yield from RowBuilder(reading, roles, flags).rows(respelt(objects, set(roles.values())))


def object_header(head: Head, reading: Reading) -> Header:
    """The first objects as a table, with a column for each key."""
    spellings: dict[str, str] = {}
    for place, record in head:
        check_width(place, max(len(spellings), len(record)), reading)
        for key in record:
            # Two spellings are one column, unless a row has them both.
            first = spellings.setdefault(_column_name(key), key)
            if first != key and first in record:
                spellings[f" {key}"] = key
    names = list(spellings.values())
    sample = [[record.get(name) for name in names] for _, record in head]
    return Header(head[0][0], names, sample)


def _column_name(key: str) -> str:
    """Rows with one label may say "label" where the others say "labels"."""
    name = normal_name(key)
    return "label" if name == "labels" else name


def objects_in(items: Items, reading: Reading) -> Items:
    for place, item in items:
        if isinstance(item, dict):
            yield place, item
        elif isinstance(item, str):
            yield place, {"text": item}
        else:
            reading.reject(place, f"a row should be a JSON object, not {shown(item)}.")


def _lists(items: Items, reading: Reading) -> Iterator[Line]:
    for number, (place, item) in enumerate(items, 1):
        if isinstance(item, list) and all(map(_is_cell, item)):
            yield place if isinstance(place, int) else number, item
        else:
            reading.reject(place, f"a row should be a list of cells, not {shown(item)}.")


def _is_cell(value: object) -> bool:
    """A plain value, or a list of them, such as labels."""
    parts = value if isinstance(value, list) else [value]
    return not any(isinstance(part, list | dict) for part in parts)


def respelt(objects: Items, keys: set[str]) -> Items:
    """Objects with the needed keys spelt as in the first rows."""
    for place, record in objects:
        if not record.keys() >= keys:
            missing = {_column_name(key): key for key in keys - record.keys()}
            record = {missing.get(_column_name(key), key): value for key, value in record.items()}
        yield place, record
