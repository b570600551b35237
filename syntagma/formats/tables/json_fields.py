"""Read the rows of a kind that declares its fields, each from one JSON object."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import orjson
from pydantic import ValidationError

from syntagma.core.corpus import row_to_json
from syntagma.core.kinds import KINDS
from syntagma.core.validation import describe_faults
from syntagma.formats.reading import Items, Reading, RowError, listed, shown
from syntagma.formats.tables.cells import check_metadata
from syntagma.formats.tables.column_names import normal_name
from syntagma.formats.tables.nested import with_chosen_paths


def declared_rows(items: Items, reading: Reading) -> Iterator[Any]:
    kind = KINDS[reading.kind]
    names = {normal_name(reading.options.column(name) or name): name for name in kind.fields}
    field_of = lru_cache(1000)(lambda key: names.get(normal_name(key)))
    expected = f"The fields of {kind.name} are {listed(kind.fields)}."

    def build(place: int | str, item: Any) -> object:
        if not isinstance(item, dict):
            raise RowError(f"a row should be a JSON object, not {shown(item)}. {expected}")
        keys = {name: key for key in item if (name := field_of(key))}
        unused = [key for key in item if key not in keys.values()]
        if twice := next(filter(None, map(field_of, unused)), None):
            raise RowError(f"two keys could each be the field {twice}. Remove one.")
        # pandas writes null for a field that a row lacks.
        given = {
            name: item[key]
            for name, key in keys.items()
            if item[key] is not None or kind.fields[name].is_required()
        }
        for name, value in given.items():
            check_metadata(value, role=f"field {name}")
        try:
            row = kind.row.model_validate_json(orjson.dumps(given))
        except ValidationError as error:
            raise RowError(f"{describe_faults(error.errors(), ('row',))} {expected}") from None
        check_metadata(row_to_json(row), role="row")  # a number may have been written as text
        if not kind.text(row).strip():
            reading.tally("Empty texts, which were kept", place)
        if unused:
            reading.tally("Rows with other keys, which were left out", place, listed(unused))
        return row

    return reading.convert(with_chosen_paths(items, reading), build)
