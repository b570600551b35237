"""Conditions on metadata, as ranges of keys whose byte order is the order of the values."""

import math
import struct
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import reduce
from operator import and_, or_
from typing import Any, Literal

from syntagma.core.arrays import Array
from syntagma.core.errors import InvalidInputError
from syntagma.tasks.search.instants import instant_key
from syntagma.tasks.search.postings import Keys, just_after

Scalar = str | bool | int | float | None

_MAX_FIELD_LENGTH = 256
_MAX_DEPTH = 16
_INTEGERS = range(-(2**63), 2**64)

# The letters of types. Instants come last, because they repeat values that have other keys.
_NUMBER, _TEXT, _ZONED_TEXT, _INSTANT = b"n", b"s", b"u", b"z"
_CONSTANTS = {b"0": None, b"f": False, b"t": True}


class Operator(StrEnum):
    EQ = "eq"
    NE = "ne"
    IN = "in"
    GT = "gt"
    GTE = "gte"
    LT = "lt"
    LTE = "lte"
    EXISTS = "exists"


_EQUALITIES = (Operator.EQ, Operator.NE, Operator.IN)


@dataclass(frozen=True)
class Condition:
    field: str
    op: Operator
    value: Scalar | Sequence[Scalar]

    @property
    def is_negative(self) -> bool:
        return self.op is Operator.NE or (self.op is Operator.EXISTS and self.value is False)

    def bounds(self) -> Keys:
        """The keys that satisfy it, for `Postings.mark`, or that break it if it is negative."""
        prefix = _encode_field(self.field)
        if self.op is Operator.EXISTS:
            if not isinstance(self.value, bool | None):
                raise InvalidInputError("`exists` needs true, false or no value")
            return Keys.of([prefix + b"\0", prefix + b"\1", prefix + b".", prefix + b"/"])
        if isinstance(self.value, list | tuple) != (self.op is Operator.IN):
            needed = "a list of values" if self.op is Operator.IN else "one value, not a list"
            raise InvalidInputError(f"`{self.op}` needs {needed}")
        values = self.value if isinstance(self.value, list | tuple) else [self.value]
        if self.op not in _EQUALITIES and isinstance(self.value, bool | None):
            raise InvalidInputError(f"`{self.op}` needs a number or a string")
        keys = [prefix + b"\0" + own for value in values for own in _comparands(value)]
        return Keys.of([bound for key in keys for bound in self._range(key)])

    def _range(self, key: bytes) -> tuple[bytes, bytes]:
        if self.op in _EQUALITIES:
            return key, just_after(key)
        first_of_type = key[: key.index(0) + 2]
        past_type = first_of_type[:-1] + bytes([first_of_type[-1] + 1])
        return {
            Operator.GT: (just_after(key), past_type),
            Operator.GTE: (key, past_type),
            Operator.LT: (first_of_type, key),
            Operator.LTE: (first_of_type, just_after(key)),
        }[self.op]


@dataclass(frozen=True)
class Group:
    """`not` holds unless all of its members do."""

    kind: Literal["any", "all", "not"]
    members: Sequence["Filter"]

    def combine(self, members: Iterable[Array], nothing: Array) -> Array:
        """Given the rows that each member marks, and an array that marks none."""
        if self.kind == "any":
            return reduce(or_, members, nothing)
        every: Array = reduce(and_, members, ~nothing)
        return every if self.kind == "all" else ~every


Filter = Condition | Group


def outcome(item: Filter) -> bool | None:
    """What empty groups make of it for every document, or None if the document decides."""
    if isinstance(item, Condition):
        return None
    found, decisive = {*map(outcome, item.members)}, item.kind == "any"
    if None in found and decisive not in found:
        return None
    holds = any(found) if decisive else all(found)
    return not holds if item.kind == "not" else holds


def metadata_values(metadata: Mapping[str, Any]) -> Iterator[tuple[str, object]]:
    """Nested fields get dotted names, and a list gives each of its items."""
    for name, value in metadata.items():
        yield from _values(name, value, 1)


def metadata_keys(metadata: Mapping[str, Any], *, instants: bool = False) -> list[bytes]:
    """For each value: the field, NUL, a letter for the type, and the value.

    With `instants`, a time that has a zone gets two keys: its place in time, and its text.
    """
    keys: list[bytes] = []
    for field, value in metadata_values(metadata):
        prefix, typed = _encode_field(field) + b"\0", _typed(value)
        if instants and isinstance(value, str) and (instant := instant_key(value)):
            keys += prefix + _INSTANT + instant, prefix + _ZONED_TEXT + typed[1:]
        else:
            keys.append(prefix + typed)
    return keys


def field_bounds(field: str) -> Keys:
    """The bounds of one key for each value of a field."""
    prefix = _encode_field(field) + b"\0"
    return Keys.of([prefix, prefix + _INSTANT])


def value_of(key: bytes) -> Scalar:
    """The value of a key within `field_bounds`."""
    typed = key[key.index(0) + 1 :]
    if typed[:1] == _NUMBER:
        return _decode_number(typed[1:])
    return _CONSTANTS[typed] if typed in _CONSTANTS else typed[1:].decode()


def _values(field: str, value: object, depth: int) -> Iterator[tuple[str, object]]:
    if depth > _MAX_DEPTH:
        raise InvalidInputError(f"is nested more than {_MAX_DEPTH} deep; flatten it")
    if isinstance(value, dict | list):
        _encode_field(field)
    if isinstance(value, dict):
        for name, item in value.items():
            yield from _values(f"{field}.{name}", item, depth + 1)
    elif isinstance(value, list):
        for item in value:
            yield from _values(field, item, depth + 1)
    else:
        yield field, value


def _comparands(value: object) -> list[bytes]:
    """Two times with zones compare as instants, and any other two strings as text."""
    typed = _typed(value)
    if not isinstance(value, str):
        return [typed]
    instant = instant_key(value)
    return [typed, _INSTANT + instant if instant else _ZONED_TEXT + typed[1:]]


def _typed(value: object) -> bytes:
    match value:
        case str():
            return _TEXT + encode_text(value)
        case bool():
            return b"t" if value else b"f"
        case int() | float():
            return _NUMBER + _encode_number(value)
        case None:
            return b"0"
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


def _decode_number(encoded: bytes) -> float:
    ordered, lost = struct.unpack(">QH", encoded)
    bits = ordered ^ (2**63 if ordered >= 2**63 else 2**64 - 1)
    nearest: float = struct.unpack(">d", struct.pack(">Q", bits))[0]
    whole: int = int(nearest) + lost - 2**15
    return whole if nearest.is_integer() and whole in _INTEGERS else nearest
