"""The contract by which a kind of dataset plugs into reading, storage and overlap checks."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any, Generic, TypeVar

from pydantic import BaseModel, ConfigDict

from syntagma.core.errors import InvalidInputError

Json = Mapping[str, Any]
Row = TypeVar("Row")


class JsonRow(BaseModel):
    """A row, or a part of one, whose fields say how it is read from JSON, checked and stored."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True)


@dataclass(frozen=True)
class Kind(Generic[Row]):
    """Stored datasets outlive releases: a row may gain keys with defaults, but never change any."""

    name: str
    row: type[Row]
    _: KW_ONLY
    text: Callable[[Row], str]  # for overlap checks and statistics, and to serve as plain text
    labels: Callable[[Row], Iterable[str]] = lambda row: ()  # counted in a dataset's summary
    # The rest is for a row that is not a JsonRow, and so has readers of its own in `formats`.
    formats: tuple[str, ...] = ("jsonl", "json", "parquet")
    columns: tuple[str, ...] = ()  # the roles that the columns of a table must fill
    optional_columns: tuple[str, ...] = ()
    to_json: Callable[[Row], dict[str, Any]] | None = None
    from_json: Callable[[Json], Row] | None = None

    @property
    def fields(self) -> Mapping[str, Any]:
        """The fields of a JsonRow. Other rows have none."""
        return self.row.model_fields if issubclass(self.row, JsonRow) else {}

    def declare(self) -> str:
        """Make the kind known. Returns its name, for `trains_on` and an evaluator's `kinds`."""
        if taken := KINDS.get(self.name) or _KINDS_BY_ROW.get(self.row):
            raise ValueError(f"The kind {taken.name} already has this name or this type of row.")
        if not (self.fields or (self.to_json and self.from_json)):
            raise TypeError(f"The row of the kind {self.name} must be a JsonRow with fields.")
        KINDS[self.name] = _KINDS_BY_ROW[self.row] = self
        return self.name


KINDS: dict[str, Kind[Any]] = {}
_KINDS_BY_ROW: dict[type, Kind[Any]] = {}


def find_kind(name: str) -> Kind[Any]:
    if name not in KINDS:
        raise InvalidInputError(f"kind: there is no {name!r}. Choose from: {', '.join(KINDS)}.")
    return KINDS[name]


def kind_of(row: object) -> Kind[Any]:
    for row_type in type(row).__mro__:
        if row_type in _KINDS_BY_ROW:
            return _KINDS_BY_ROW[row_type]
    raise TypeError(f"{type(row).__name__} is not a dataset row.")
