"""Writes results as JSON. They may hold dataclasses and arrays; NaN becomes null."""

from collections.abc import Callable
from dataclasses import fields, is_dataclass
from typing import Any

import orjson

_OPTIONS = orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_UTC_Z


def to_json(value: Any, default: Callable[[Any], Any] | None = None) -> bytes:
    try:
        return orjson.dumps(value, default, _OPTIONS)
    except TypeError:
        return orjson.dumps(_with_long_integers(value), default, _OPTIONS)


def members_of(value: Any) -> dict[str, Any]:
    """Of a dictionary or a dataclass."""
    if isinstance(value, dict):
        return value
    return {field.name: getattr(value, field.name) for field in fields(value)}


def _with_long_integers(value: Any) -> Any:
    """Orjson writes integers of up to 64 bits, and takes a longer one as ready-made JSON."""
    if isinstance(value, dict) or is_dataclass(value):
        return {name: _with_long_integers(item) for name, item in members_of(value).items()}
    if isinstance(value, list):
        return list(map(_with_long_integers, value))
    return orjson.Fragment(str(value)) if type(value) is int else value
