"""Any operation's result as the cells of a table's row, by the shape of its fields."""

from collections.abc import Iterator, Mapping
from typing import Any

from syntagma.core.operation import AnyOperation
from syntagma.core.plain import shown

MAX_SCORE_COLUMNS = 20

# An item of a list is shown as the first of its names, with the first of its details in brackets.
_NAMES = ("text", "word", "token", "id", "label")
_DETAILS = (
    *("label", "type", "sense", "suggestions", "definition"),
    *("score", "probability", "weight", "log10_prob"),
)


def result_cells(
    operation: AnyOperation, result: Mapping[str, Any], *, keeps_lists: bool
) -> Iterator[tuple[str, Any]]:
    """Each column's name and value, but for the warnings. Lists that are not kept become text."""
    fields = {name: value for name, value in result.items() if name != "warnings"}
    for field, value in fields.items():
        name = operation.key if field == operation.key else f"{operation.key}_{field}"
        if field == "scores":
            if "label" in fields:
                yield f"{operation.key}_score", value.get(fields["label"])
            if len(value) <= MAX_SCORE_COLUMNS:
                yield from ((f"{operation.key}_score_{key}", own) for key, own in value.items())
            elif keeps_lists:
                yield name, value
        elif keeps_lists or not isinstance(value, list):
            yield name, value
        elif field == "aspects":
            yield from ((f"{operation.key}_aspect_{own['aspect']}", own["label"]) for own in value)
        elif all(map(_has_name, value)):
            yield name, "; ".join(map(_described, value))
        elif len(fields) == 1 and isinstance(value[0], dict):
            yield name, operation.plain(result).strip()
        else:
            yield name, value


def _has_name(item: Any) -> bool:
    if isinstance(item, dict):
        return "tokens" not in item and not item.keys().isdisjoint(_NAMES)
    return isinstance(item, str)


def _described(item: str | dict[str, Any]) -> str:
    if isinstance(item, str):
        return item
    name = next(key for key in _NAMES if key in item)
    detail = next((item[key] for key in _DETAILS if key != name and key in item), None)
    detail = ", ".join(map(shown, detail)) if isinstance(detail, list) else shown(detail)
    return f"{item[name]} ({detail})" if detail else str(item[name])
