"""The state that the steps of reading one dataset share: its options, and what was found."""

import reprlib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any, Self, TypeVar

from syntagma.core.errors import InvalidInputError
from syntagma.formats.options import Format, ReadOptions
from syntagma.text.segmentation import Tokenizer

FAULTY_ROWS = "Faulty rows left out"

Item = TypeVar("Item")
Row = TypeVar("Row")
Items = Iterator[tuple[int | str, Any]]
"""The values of a file, each with its line or another description of its place."""
Head = list[tuple[int | str, Any]]

_HEAD_CHARS = 4_000_000


class RowError(Exception):
    """One row is faulty, and the rest of the file may be sound."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.line = line  # where in a row of several lines


@dataclass
class Reading:
    kind: str
    options: ReadOptions
    format: Format | None = None
    delimiter: str | None = None
    sheet: str | None = None
    columns: dict[str, str] = field(default_factory=dict)  # by role
    _warnings: list[str] = field(default_factory=list)
    _counts: Counter[str] = field(default_factory=Counter)
    _first_cases: dict[str, str] = field(default_factory=dict)
    encoding: str | None = None  # of a document; other text files say their own
    unreadable: dict[str, str] = field(default_factory=dict)  # the cause, by path in an archive
    tokenizer: Callable[[], Tokenizer] | None = None  # loaded only for texts with spans

    @property
    def warnings(self) -> list[str]:
        return self._warnings + [
            f"{what}: {count:,}. The first: {self._first_cases[what]}"
            for what, count in self._counts.items()
        ]

    @property
    def decimal_mark(self) -> str | None:
        """Semicolons separate cells in the countries where the comma marks decimals."""
        return self.options.decimal_mark or ("comma" if self.delimiter == ";" else None)

    def settle(self, **options: Any) -> None:
        """Go on as if the user had set these options, because the file's layout implies them."""
        self.options = self.options.model_copy(update=options)

    def as_kind(self, kind: str) -> Self:
        """For a step that reads the file as another kind would. The warnings are shared."""
        return replace(self, kind=kind)

    def warn(self, warning: str) -> None:
        self._warnings.append(warning)

    def tally(self, what: str, place: int | str, detail: str = "") -> None:
        """Count something that may happen on every row towards a single warning."""
        self._counts[what] += 1
        if what not in self._first_cases:
            self._first_cases[what] = f"{self.where(place)}. {detail}".strip()

    def where(self, place: int | str) -> str:
        if isinstance(place, str):
            return place
        return f"line {place} of sheet {self.sheet!r}" if self.sheet else f"line {place}"

    def error(self, place: int | str, cause: str) -> InvalidInputError:
        return InvalidInputError(f"At {self.where(place)}: {cause}")

    def reject(self, place: int | str, cause: str) -> None:
        """Refuse the file over one row, unless the user chose to go on without such rows."""
        if not self.options.skip_bad_rows:
            raise self.error(place, f"{cause} To leave such rows out, set `skip_bad_rows`.")
        self.tally(FAULTY_ROWS, place, cause)

    def convert(
        self, items: Iterable[tuple[int | str, Item]], build: Callable[[int | str, Item], Row]
    ) -> Iterator[Row]:
        for place, item in items:
            try:
                yield build(place, item)
            except RowError as error:
                self.reject(error.line or place, str(error))


def look_ahead(
    items: Iterable[Item], count: int, size: Callable[[Item], int]
) -> tuple[list[Item], Iterator[Item]]:
    """The first `count` items, or fewer if they are large, and all the items again."""
    items = iter(items)
    head: list[Item] = []
    total = 0
    for item in items:
        head.append(item)
        total += size(item)
        if len(head) == count or (total > _HEAD_CHARS and len(head) > 1):
            break
    return head, chain(head, items)


def first_items(items: Items) -> tuple[Head, Items]:
    """Enough to tell how the rows are laid out, and all the items again."""
    return look_ahead(items, 1000, lambda item: len(str(item[1])))


def shown(value: object) -> str:
    """A value as a message quotes it: short, and with odd characters escaped."""
    if isinstance(value, str):
        return repr(value if len(value) <= 60 else f"{value[:57]}...")
    return reprlib.repr(value)


def listed(values: Iterable[object], limit: int = 12) -> str:
    values = list(values)
    more = f" and {len(values) - limit:,} more" if len(values) > limit else ""
    return ", ".join(map(shown, values[:limit])) + more
