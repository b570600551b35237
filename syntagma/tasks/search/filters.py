"""Conditions on metadata, as ranges of keys whose byte order is the order of the values."""

import math
import struct
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from syntagma.core.errors import InvalidInputError
from syntagma.tasks.search.postings import Keys, just_after

Scalar = str | bool | int | float | None

_MAX_FIELD_LENGTH = 256
_MAX_DEPTH = 16
_INTEGERS = range(-(2**63), 2**64)


class Operator(StrEnum):
    EQ = "eq"
    NE = "ne"
    IN = "in"
    GT = "gt"
    GTE = "gte"
    LT = "lt"
    LTE = "lte"


@dataclass(frozen=True)
class Condition:
    field: str
    op: Operator
    value: Scalar | Sequence[Scalar]

    def bounds(self) -> Keys:
        """The keys that satisfy it, for `Postings.mark`; for `ne`, the keys that break it."""
        if isinstance(self.value, list | tuple) != (self.op is Operator.IN):
            needed = "a list of values" if self.op is Operator.IN else "one value, not a list"
            raise InvalidInputError(f"`{self.op}` needs {needed}")
        values = self.value if isinstance(self.value, list | tuple) else [self.value]
        keys = [_key(self.field, value) for value in values]
        if self.op in (Operator.EQ, Operator.NE, Operator.IN):
            return Keys.of([bound for key in keys for bound in (key, just_after(key))])
        if self.value is None or isinstance(self.value, bool):
            raise InvalidInputError(f"`{self.op}` needs a number or a string")
        (key,) = keys
        first_of_type = key[: key.index(0) + 2]
        past_type = first_of_type[:-1] + bytes([first_of_type[-1] + 1])
        ranges = {
            Operator.GT: (just_after(key), past_type),
            Operator.GTE: (key, past_type),
            Operator.LT: (first_of_type, key),
            Operator.LTE: (first_of_type, just_after(key)),
        }
        return Keys.of(ranges[self.op])


def metadata_keys(metadata: Mapping[str, Any]) -> list[bytes]:
    """One key for each value. Nested fields get dotted names; a list gives each of its items."""
    return [key for name, value in metadata.items() for key in _keys(name, value, 1)]


def _keys(field: str, value: object, depth: int) -> Iterator[bytes]:
    if depth > _MAX_DEPTH:
        raise InvalidInputError(f"is nested more than {_MAX_DEPTH} deep; flatten it")
    if isinstance(value, dict | list):
        _encode_field(field)
    if isinstance(value, dict):
        for name, item in value.items():
            yield from _keys(f"{field}.{name}", item, depth + 1)
    elif isinstance(value, list):
        for item in value:
            yield from _keys(field, item, depth + 1)
    else:
        yield _key(field, value)


def _key(field: str, value: object) -> bytes:
    """The field, NUL, a letter for the type, and the value."""
    prefix = _encode_field(field) + b"\0"
    match value:
        case str():
            return prefix + b"s" + encode_text(value)
        case bool():
            return prefix + (b"t" if value else b"f")
        case int() | float():
            return prefix + b"n" + _encode_number(value)
        case None:
            return prefix + b"0"
    raise InvalidInputError(f"holds a {type(value).__name__}, which is not a JSON value")


def _encode_field(field: str) -> bytes:
    if len(field) > _MAX_FIELD_LENGTH:
        raise InvalidInputError(f"has a field name over {_MAX_FIELD_LENGTH} characters; shorten it")
    return encode_text(field)


def encode_text(text: str) -> bytes:
    if "\0" in text:
        raise InvalidInputError("contains a NUL character (\\u0000); remove it")
    try:
        return text.encode()
    except UnicodeEncodeError:
        raise InvalidInputError("contains half of a surrogate pair; remove it") from None


def _encode_number(number: float) -> bytes:
    """The nearest double, then what rounding lost: 2 equals 2.0, and large ids stay distinct."""
    if not (number in _INTEGERS if isinstance(number, int) else math.isfinite(number)):
        raise InvalidInputError("holds a number that is not finite, or exceeds 64 bits; quote it")
    nearest = float(number) + 0.0  # the sum turns -0.0 into 0.0
    (bits,) = struct.unpack(">Q", struct.pack(">d", nearest))
    ordered = bits ^ (2**64 - 1 if nearest < 0 else 2**63)
    lost = number - int(nearest) if isinstance(number, int) else 0
    return struct.pack(">QH", ordered, lost + 2**15)
