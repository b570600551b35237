"""Read the kind `utterances`, whose intents are found and merged as labels are."""

from collections.abc import Iterator
from itertools import tee
from typing import Any

from syntagma.core.corpus import DatasetKind, LabelledText
from syntagma.formats.labels import merge_labels
from syntagma.formats.reading import Items, Reading
from syntagma.formats.tables.cells import is_blank, to_name, to_text, written_value
from syntagma.formats.tables.column_names import chosen_columns, normal_name, usual_columns
from syntagma.formats.tables.columns import choose_columns
from syntagma.formats.tables.header import Line, split_header, table_records, unique_keys
from syntagma.formats.tables.json_fields import declared_rows

KIND = "utterances"


def from_table(lines: Iterator[Line], reading: Reading) -> Iterator[Any]:
    """A column of texts and one of intents. A column `slots` may hold JSON."""
    reading.settle(label_columns=None)  # a row has one intent
    header, body = split_header(lines, reading)
    if not reading.options.label_column and chosen_columns("intent", header.names):
        reading.settle(label_column="intent")
    roles, keys = choose_columns(header, reading).roles, unique_keys(header.names)
    slots = [keys[column] for column in chosen_columns("slots", header.names)]

    def item(place: int | str, record: Any) -> tuple[int | str, Any]:
        fields = {
            "text": to_text(record[keys[roles["text"]]], "text"),
            "intent": to_name(record[keys[roles["label"]]], "intent"),
        }
        has_slots = slots and not is_blank(record[slots[0]])
        return place, {**fields, "slots": written_value(record[slots[0]]) if has_slots else []}

    items = reading.convert(table_records(body, header, roles, reading), item)
    reading.settle(text_column=None, label_column=None)  # the items have the fields' own names
    yield from _merged(declared_rows(items, reading), reading)


def from_items(items: Items, reading: Reading) -> Iterator[Any]:
    renamed = ((place, _with_field_names(item, reading)) for place, item in items)
    return _merged(declared_rows(renamed, reading), reading)


def _with_field_names(item: Any, reading: Reading) -> Any:
    """Other tools write `utterance`, `label` or `entities`."""
    if not isinstance(item, dict):
        return item
    keys, options = list(item), reading.options
    present = set(map(normal_name, keys))
    columns = {"slots": [] if "slots" in present else chosen_columns("entities", keys)}
    if options.label_column:
        columns["intent"] = chosen_columns(options.label_column, keys)
    elif "intent" not in present:
        columns["intent"] = usual_columns("label", keys, KIND)
    if not options.text_column and "text" not in present:
        columns["text"] = usual_columns("text", keys, KIND)
    names = {keys[found[0]]: field for field, found in columns.items() if len(found) == 1}
    kept = (key for key in keys if key in names or normal_name(key) not in names.values())
    return {names.get(key, key): item[key] for key in kept}


def _merged(rows: Iterator[Any], reading: Reading) -> Iterator[Any]:
    rows, again = tee(rows)
    labelled = (LabelledText(row.text, (row.intent,) if row.intent else ()) for row in again)
    for own in merge_labels(labelled, reading.as_kind(DatasetKind.LABELLED)):
        row = next(rows)
        is_respelt = own.labels and own.labels[0] != row.intent
        yield row.model_copy(update={"intent": own.labels[0]}) if is_respelt else row
