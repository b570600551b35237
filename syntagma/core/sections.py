"""The pages and headings of a document, as offsets into its text."""

from bisect import bisect_right
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from operator import attrgetter
from typing import Any


@dataclass(frozen=True, slots=True)
class Section:
    """It lasts until the next one starts, and inherits nothing from the one before."""

    start: int  # in code points
    page: int | None = None  # counted from 1
    heading: str | None = None


def section_at(sections: Sequence[Section], position: int) -> Section | None:
    """None before the first. The sections are in order of their starts."""
    after = bisect_right(sections, position, key=attrgetter("start"))
    return sections[after - 1] if after else None


def sections_to_json(sections: Iterable[Section]) -> list[dict[str, Any]]:
    return [
        {name: value for name, value in asdict(section).items() if value is not None}
        for section in sections
    ]


def sections_from_json(data: Iterable[Mapping[str, Any]]) -> tuple[Section, ...]:
    return tuple(Section(**fields) for fields in data)
