"""Builds a document's text from the paragraphs, headings, lists and tables that a reader finds."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any, TypeVar

from syntagma.core.errors import TooLargeError
from syntagma.core.sections import Section

Node = TypeVar("Node")

_MAX_SECTIONS = 100_000
_MAX_NAME_CHARS = 300
_COLOUR_CODE = re.compile(r"\x1b\[[0-9;]{0,40}[A-Za-z]")  # as in saved terminal output
_TRAILING_SPACE = re.compile(r"(?<![ \t])[ \t]++(?=\n)")
_UNPRINTABLE = re.compile("[\0-\x08\x0e-\x1f\x7f-\x9f\xad\ud800-\udfff\ufeff\ufffe\uffff]")


@dataclass
class Extracted:
    """What a reader gets out of one file."""

    text: str
    sections: list[Section] = field(default_factory=list)
    metadata: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


class Gap(IntEnum):
    """What separates two pieces of text. Where several meet, the widest stays."""

    NONE = 0
    SPACE = 1
    CELL = 2
    LINE = 3
    PARAGRAPH = 4


_SEPARATORS = ("", " ", " | ", "\n", "\n\n")


def one_line(text: str) -> str:
    """A title or a heading, as it is stored."""
    return " ".join(tidied(text).split())[:_MAX_NAME_CHARS].rstrip()


def tidied(text: str) -> str:
    """Without control characters or spaces at the ends of lines, and with composed accents."""
    text = _TRAILING_SPACE.sub("", _UNPRINTABLE.sub("", _COLOUR_CODE.sub("", text)))
    return unicodedata.normalize("NFC", text)


def too_long(max_chars: int) -> TooLargeError:
    return TooLargeError(
        f"The file's text is over {max_chars:,} characters (SYNTAGMA_MAX_TEXT_CHARS). "
        "Split it, or raise that limit.",
        code="text_too_long",
    )


def walk(root: Node, visit: Callable[[Node], Iterator[Node]]) -> None:
    """Visit a tree of any depth. `visit` yields each child when it should be visited."""
    stack = [visit(root)]
    while stack:
        child = next(stack[-1], None)
        if child is None:
            stack.pop()
        else:
            stack.append(visit(child))


class Composer:
    """Gaps and list markers are written only once text follows, so empty parts leave no trace."""

    def __init__(self, max_chars: int) -> None:
        self.first_headings: dict[int, str] = {}  # by level
        self._max_chars = max_chars
        self._parts: list[str] = []
        self._length = 0
        self._gap = Gap.NONE
        self._marker = ""
        self._is_gap_fixed = False  # a paragraph that opens a cell or an item adds no gap
        self._row_starts: list[int] = []
        self._list_depth = 0
        self._sections: list[Section] = []
        self._next_section: Section | None = None
        self._heading_start: int | None = None  # an index into the parts

    @property
    def is_in_heading(self) -> bool:
        return self._heading_start is not None

    def write(self, text: str) -> None:
        """Add running text, in which any stretch of white space is one space."""
        text = tidied(text)
        if text[:1].isspace():
            self.gap(Gap.SPACE)
        if words := text.split():
            self._add(" ".join(words))
            if text[-1].isspace():
                self.gap(Gap.SPACE)

    def write_verbatim(self, text: str) -> None:
        if text := tidied(text).rstrip().lstrip("\n"):
            self._add(text)

    def gap(self, gap: Gap) -> None:
        if not self._is_gap_fixed:
            self._gap = max(self._gap, min(gap, Gap.SPACE) if self.is_in_heading else gap)

    def line_break(self) -> None:
        """Two in a row end a paragraph."""
        self.gap(Gap.PARAGRAPH if self._gap is Gap.LINE else Gap.LINE)

    def start_section(self, *, page: int | None = None, heading: str | None = None) -> None:
        self.gap(Gap.PARAGRAPH)
        self._next_section = Section(0, page, heading)

    @contextmanager
    def block(self, gap: Gap = Gap.PARAGRAPH) -> Iterator[None]:
        self.gap(gap)
        yield
        self.gap(gap)

    @contextmanager
    def heading(self, level: int) -> Iterator[None]:
        if self.is_in_heading:
            yield
            return
        self.gap(Gap.PARAGRAPH)
        self._heading_start = first = len(self._parts)
        yield
        self._heading_start = None
        if written := self._parts[first + 1 :]:  # the first part is the gap before it
            name = one_line("".join(written))
            self._add_section(Section(self._length - sum(map(len, written)), heading=name))
            self.first_headings.setdefault(level, name)
        self.gap(Gap.PARAGRAPH)

    @contextmanager
    def listing(self) -> Iterator[None]:
        is_nested = self._list_depth > 0
        if is_nested and not self._is_gap_fixed:
            self._gap = Gap.LINE
        self._list_depth += 1
        with self.block(Gap.LINE if is_nested else Gap.PARAGRAPH):
            yield
        self._list_depth -= 1

    @contextmanager
    def item(self, marker: str) -> Iterator[None]:
        self.gap(Gap.LINE)
        self._marker = marker
        with self._compartment(self._gap, Gap.LINE):
            yield
        self._marker = ""

    @contextmanager
    def row(self) -> Iterator[None]:
        self._row_starts.append(self._length)
        with self.block(Gap.LINE):
            yield
        self._row_starts.pop()

    @contextmanager
    def cell(self) -> Iterator[None]:
        follows_text = bool(self._row_starts) and self._length > self._row_starts[-1]
        with self._compartment(Gap.CELL if follows_text else self._gap, Gap.NONE):
            yield

    def finish(self, title: str | None, warnings: list[str], **metadata: Any) -> Extracted:
        """Without a title, the first heading of the highest level serves."""
        highest = self.first_headings.get(min(self.first_headings, default=0))
        if title := one_line(title or "") or highest:
            metadata = {"title": title, **metadata}
        return Extracted("".join(self._parts), self._sections, metadata, warnings)

    @contextmanager
    def _compartment(self, before: Gap, after: Gap) -> Iterator[None]:
        length, state = self._length, (self._gap, self._is_gap_fixed)
        self._gap, self._is_gap_fixed = before, True
        yield
        self._gap, self._is_gap_fixed = (after, False) if self._length > length else state

    def _add(self, text: str) -> None:
        lead = (_SEPARATORS[self._gap] if self._length else "") + self._marker
        start = self._length + len(lead)
        self._length = start + len(text)
        if self._length > self._max_chars:
            raise too_long(self._max_chars)
        self._parts += lead, text
        self._gap, self._marker, self._is_gap_fixed = Gap.NONE, "", False
        if (section := self._next_section) is not None:
            self._add_section(Section(start, section.page, section.heading))
            self._next_section = None

    def _add_section(self, section: Section) -> None:
        if len(self._sections) == _MAX_SECTIONS:
            raise TooLargeError(
                f"The file has over {_MAX_SECTIONS:,} pages and headings. Split it."
            )
        self._sections.append(section)
