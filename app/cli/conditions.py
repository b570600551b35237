"""Filters as they are typed on the command line, such as `year>=2020`."""

import json
import math
import re
from typing import Any

from app.cli.flags import loose_json
from syntagma.core.errors import InvalidInputError

_CONDITION = re.compile(r"\s*([^=!<>]*[^=!<>\s])\s*(==?|!=|>=?|<=?)\s*(.*)", re.DOTALL)
_ORDERS = {">": "gt", ">=": "gte", "<": "lt", "<=": "lte"}


def parse_filter(typed: str) -> list[Any]:
    """The items of a request's `filter`."""
    if typed.lstrip().startswith(("{", "[")):
        try:
            given = json.loads(typed)
        except (ValueError, RecursionError) as error:
            raise InvalidInputError(f"--filter: it is not valid JSON: {error}.") from None
        return given if isinstance(given, list) else [given]
    found = _CONDITION.fullmatch(typed)
    if found is None:
        raise InvalidInputError(
            f"--filter: {typed[:80]!r} is not a condition. Write one like file_type=pdf or "
            "'year>=2020', with quotes around < and >, or give the API's JSON."
        )
    field, sign, value = found.groups()
    if sign in _ORDERS:
        return [{"field": field, "op": _ORDERS[sign], "value": _readings(value)[-1]}]
    condition: dict[str, Any] = {"field": field, "op": "exists"}
    if value != "*":
        values = [reading for choice in value.split("|") for reading in _readings(choice)]
        condition.update(op="in", value=values)
    return [{"not": condition} if sign == "!=" else condition]


def _readings(typed: str) -> list[Any]:
    """A shell drops quotes, so `2020` stands for both the text and the number."""
    typed = typed.strip()
    value = loose_json(typed)
    if isinstance(value, str):
        return [value]
    is_number = isinstance(value, int | float) and abs(value) < 2**63 and math.isfinite(value)
    return [typed, value] if is_number or value is None else [typed]
