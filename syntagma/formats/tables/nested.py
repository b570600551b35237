"""Fields inside a row's objects and lists, named by a dotted path such as `review.body`."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import Any

from syntagma.formats.reading import Items, Reading, listed

_INDEX = re.compile(r"\[([0-9]+)\]")


def value_at(value: Any, path: str) -> Any:
    """None if there is none. In a list, a number picks an item, and a name is taken from each."""
    if isinstance(value, dict):
        if path in value:
            return value[path]
        path = _INDEX.sub(r".\1", path)
        cuts = (dot.start() for dot in re.finditer(r"\.", path))  # a key may hold dots too
        found = (value_at(value[path[:at]], path[at + 1 :]) for at in cuts if path[:at] in value)
        return next((inner for inner in found if inner is not None), None)
    if not isinstance(value, list):
        return None
    step, _, rest = path.partition(".")
    if not step.isdecimal():
        return [value_at(item, path) for item in value if isinstance(item, dict)]
    item = value[int(step)] if int(step) < len(value) else None
    return value_at(item, rest) if rest else item


def with_chosen_paths(items: Items, reading: Reading) -> Items:
    """Make each nested field that an option names a key of its row."""
    choices = [value for name, value in reading.options if name.endswith("_column") and value]
    choices += (reading.options.label_columns or "").split(",")
    paths = [choice.strip() for choice in choices if "." in choice or "[" in choice]
    for place, item in items:
        if paths and isinstance(item, dict):
            found = {path: value_at(item, path) for path in paths if path not in item}
            lifted = {path: value for path, value in found.items() if value is not None}
            for path in lifted:
                item = _without(item, path)
            item = {**item, **lifted}
        yield place, item


def _without(record: dict[str, Any], path: str) -> dict[str, Any]:
    """So that a document's text is not stored again in its metadata."""
    key, _, rest = path.partition(".")
    others = {name: value for name, value in record.items() if name != key}
    if not rest:
        return others
    if not isinstance(record.get(key), dict):
        return record
    inner = _without(record[key], rest)
    return {**record, key: inner} if inner else others


def path_advice(records: Iterable[Mapping[str, Any]]) -> str:
    """A sentence for an error that names some nested fields, or "" if there are none."""
    paths = (
        path
        for record in records
        for key, value in record.items()
        for path in islice(_paths(value, key, 4), 50)
        if path != key
    )
    found = dict.fromkeys(paths)
    return f" A nested field is named by its path: {listed(found, 8)}." if found else ""


def _paths(value: Any, path: str, depth: int) -> Iterator[str]:
    if depth and isinstance(value, dict):
        for key, inner in value.items():
            yield from _paths(inner, f"{path}.{key}", depth - 1)
    elif depth and isinstance(value, list) and value and isinstance(value[0], dict):
        yield from _paths(value[0], f"{path}.0", depth - 1)
    else:
        yield path
