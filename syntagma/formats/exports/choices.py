"""The labels that an annotator chose from a list, which may be none."""

from contextlib import suppress
from typing import Any

from syntagma.formats.reading import Items, Reading, RowError, first_items
from syntagma.formats.tables.cells import is_blank, to_labels


def chosen_under(key: str, items: Items, reading: Reading) -> Items:
    """Read `key` as the labels. No choice is an answer only where several could be made."""
    reading.settle(label_column=key)
    head, items = first_items(items)
    takes_several = any(_count(record.get(key)) > 1 for _, record in head)
    for place, record in items:
        if _count(record.get(key)):
            yield place, record
        elif takes_several:
            yield place, {**record, key: []}
        else:
            reading.tally("Rows in which no label was chosen, which were left out", place)


def _count(value: Any) -> int:
    with suppress(RowError):  # it is reported when the row is built
        return 0 if is_blank(value) else len(to_labels(value, None))
    return 1
