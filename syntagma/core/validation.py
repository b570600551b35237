"""Reads callers' JSON, and describes what is wrong with it field by field."""

import json
import math
import re
from collections.abc import Container, Iterable, Mapping, Sequence
from typing import Any

import orjson
from pydantic import BaseModel, ConfigDict

from syntagma.core.errors import InvalidInputError

_SHOWN = 8
_MAX_DEPTH = 64
_SURROGATE = re.compile(r"[\ud800-\udfff]")


class Request(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


def parse_json(body: bytes, nul_allowed_in: Container[str] = ()) -> Any:
    """Parse JSON whose every value can be encoded, and stored in either database.

    `nul_allowed_in` names the top-level fields that are only analysed, never stored.
    """
    try:
        value = orjson.loads(body)
        if b"\\u0000" not in body:
            return value
    except orjson.JSONDecodeError:
        # The lenient parser reads other encodings, and gets far enough to name the field.
        try:
            value = json.loads(body)
        except (ValueError, RecursionError) as error:
            raise InvalidInputError(f"body: invalid JSON: {error}.", code="invalid_json") from None
    check_values(value, (), nul_allowed_in)
    return value


def check_values(value: Any, path: tuple[int | str, ...], nul_allowed_in: Container[str]) -> None:
    fault = None
    if len(path) > _MAX_DEPTH:
        fault = f"is nested more than {_MAX_DEPTH} levels deep"
    elif isinstance(value, dict | list | tuple):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            check_values(key, (*path, key), nul_allowed_in)
            check_values(item, (*path, key), nul_allowed_in)
    elif isinstance(value, float) and not math.isfinite(value):
        fault = "is not a finite number"
    elif isinstance(value, str) and (half := _SURROGATE.search(value)):
        fault = (
            f"has half of a surrogate pair (\\u{ord(half[0]):x}) at position {half.start()}; "
            "the text was probably cut inside a character"
        )
    elif isinstance(value, str) and "\0" in value and not (path and path[0] in nul_allowed_in):
        fault = "has a NUL character (\\u0000), which cannot be stored; remove it"
    if fault:
        raise InvalidInputError(f"{field_path(path) or 'body'}: {fault}.", code="invalid_text")


def field_path(location: Iterable[int | str]) -> str:
    path = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in location)
    # An unknown field's name is the caller's text, and may be long or impossible to encode.
    return (
        path.removeprefix(".")[:200].encode(errors="backslashreplace").decode().replace("\0", "\\0")
    )


def describe_faults(faults: Sequence[Mapping[str, Any]], within: tuple[str, ...] = ()) -> str:
    sentences = [
        f"{field_path((*within, *fault['loc'])) or 'body'}: {_message(fault)}."
        for fault in faults[:_SHOWN]
    ]
    if len(faults) > _SHOWN:
        sentences.append(f"({len(faults) - _SHOWN} more faults are not shown.)")
    return " ".join(sentences)


def _message(fault: Mapping[str, Any]) -> str:
    if fault["type"] == "extra_forbidden":
        return "there is no such field; check its spelling, or remove it"
    if fault["type"] == "missing":
        return "this is required"
    return str(fault["msg"]).removeprefix("Value error, ").rstrip(".")
