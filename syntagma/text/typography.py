"""The plain reading of a text, and the way back to the text as it was sent.

Ligatures are opened, invisible characters dropped, words broken at a line end joined, character
references decoded, and tags and the quote marks of mail blanked. Stored models and collections
depend on these rules, so a change to them needs a new record in the artifact.
"""

import html
import re
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from html.entities import html5
from operator import attrgetter
from typing import NamedTuple

import numpy as np
import regex

from syntagma.core.arrays import Ints
from syntagma.core.work import checked
from syntagma.text.graphemes import without_ascii
from syntagma.text.hyphenation import rejoin
from syntagma.text.markup import Tag, find_tags
from syntagma.text.normalize import normalize

_LIGATURES = {"ﬀ": "ff", "ﬁ": "fi", "ﬂ": "fl", "ﬃ": "ffi", "ﬄ": "ffl", "ﬅ": "st", "ﬆ": "st"}
_SOFT_HYPHEN = "\u00ad"
# With the soft hyphen: the zero-width space, word joiner, byte-order mark and direction marks.
_INVISIBLE = (
    "\u00ad\u200b\u2060\ufeff\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"
)
_JOINERS = "\u200c\u200d"  # part of the spelling in emoji, Persian and Indic scripts
_PLAIN = str.maketrans({**_LIGATURES, **dict.fromkeys(_INVISIBLE + "\u200c", "")})
_NOT_LATIN = r"[^\x00-\u036f\u1e00-\u1eff\u212b]"
_UNUSUAL = re.compile(f"[{''.join(_LIGATURES)}{_INVISIBLE}{_JOINERS}]")
_CHARACTER = re.compile(
    rf"""{_UNUSUAL.pattern}(?:
        (?<=[{_INVISIBLE}])[{_INVISIBLE}]*+
      | (?<![{_JOINERS}])
      | (?<!{_NOT_LATIN}.)(?!{_NOT_LATIN})
    )""",
    re.VERBOSE,
)

_REFERENCE = re.compile(
    r"&(?:amp;(?:amp;)*+|[A-Za-z][A-Za-z0-9]{1,31};|#[0-9]{1,7};|#[xX][0-9A-Fa-f]{1,6};)"
)
# Only the Latin, Greek and Cyrillic alphabets, as most other scripts break words without a hyphen.
_LETTER = r"[0-9A-Za-zÀ-ÖØ-öø-ɏΆ-ԯḀ-ỿ\u212bﬀ-ﬆ]"
_INNER = rf"(?:{_LETTER}|[\u0300-\u036f{_SOFT_HYPHEN}]){{0,40}}"
_MARGIN = r"[ \t\f]*+(?:>[ >]*+(?=[a-z]))?"  # it may hold a page break, or the quote marks of mail
_LINE_END = rf"[ \t]*+(?:\r\n?|\n){_MARGIN}(?=(?P<right>{_LETTER}{_INNER}))"
# A pattern for each hyphen, because a search for one character is many times faster.
_BREAKS = {hyphen: re.compile(hyphen + _LINE_END) for hyphen in ("-", "\u2010", _SOFT_HYPHEN)}
_LEFT_HALF = re.compile(_INNER + _LETTER)  # matched against reversed text
_NEEDS_SPACE = regex.compile(r"[\p{L}\p{M}\p{N}.,;:!?)]")
_QUOTE_MARKS = re.compile(r"(?:[ \t]*+>++)++(?![^\sA-Za-z\"'(])")  # but not ">50%" or ">:("
_QUOTED_LINE = re.compile(r"[\n\r][ \t]*+>")
_MARKS = re.compile(r">++")
LINES = re.compile(r"[^\n\r\x85\u2028\u2029]++")


class Edit(NamedTuple):
    """A span of the text as sent, and what is read in its place."""

    start: int
    end: int
    plain: str
    tag: Tag | None = None  # quote marks count as one


@dataclass(frozen=True, slots=True)
class Reading:
    """A plain text. A span of it maps to the narrowest span as sent that holds its characters."""

    text: str
    edits: Sequence[Edit] = ()  # in order; none if the text was plain already
    # A column for each edit, after one for the start of the text. The rows are the start and end in
    # the plain text, then the start and end as sent.
    _places: Ints | None = None

    def starts(self, positions: Ints) -> Ints:
        """Where spans that start at these positions start in the text as sent."""
        if self._places is None:
            return positions
        _, plain_end, start, end = self._places[:, self._edit_at(self._places, positions)]
        starts: Ints = np.where(positions < plain_end, start, end + positions - plain_end)
        return starts

    def ends(self, positions: Ints) -> Ints:
        """Where spans that end at these positions end in the text as sent."""
        if self._places is None:
            return positions
        _, plain_end, _, end = self._places[:, self._edit_at(self._places, positions - 1)]
        ends: Ints = end + np.maximum(positions - plain_end, 0)
        return ends

    def span(self, start: int, end: int) -> tuple[int, int]:
        if self._places is None:
            return start, end
        first = self.starts(np.array([start], np.int32)).item()
        return first, max(first, self.ends(np.array([end], np.int32)).item())

    def edit_spans(self) -> Ints:
        """[2, edits]: where what each edit gives starts and ends in the plain text."""
        return np.zeros((2, 0), np.int32) if self._places is None else self._places[:2, 1:]

    @staticmethod
    def _edit_at(places: Ints, positions: Ints) -> Ints:
        return places[0, 1:].searchsorted(positions, "right")


def read(text: str, *, join_lines: bool = True) -> Reading:
    """Without `join_lines`, each line is read alone, and remains one line with something on it."""
    edits = _edits(text, join_lines=True) if join_lines else list(_edits_by_line(text))
    if not edits:
        return Reading(text)
    sizes = np.array([(0, 0, 0), *((start, end, len(new)) for start, end, new, _ in edits)])
    starts, ends, lengths = sizes.T
    plain_ends = ends + np.cumsum(lengths - (ends - starts))
    places = np.array([plain_ends - lengths, plain_ends, starts, ends], np.int32)
    return Reading(_apply(text, edits), edits, places)


def may_differ(text: str) -> bool:
    """False for most texts that are their own plain reading. It is quick enough for a batch."""
    if "<" in text or (">" in text and _is_quoted(text)):
        return True
    if "&" in text and _REFERENCE.search(text):
        return True
    if ("\n" in text or "\r" in text) and _BREAKS["-"].search(text):
        return True
    return not text.isascii() and ("\u2010" in text or _has_unusual_character(text))


def _has_unusual_character(text: str) -> bool:
    """Dropping ASCII first makes this several times faster than a search of the whole text."""
    return _UNUSUAL.search(without_ascii(text)) is not None


def plain(text: str) -> str:
    """The text of `read(text)`, without the map."""
    edits = _edits(text, join_lines=True)
    return _apply(text, edits) if edits else text


def _apply(text: str, edits: Sequence[Edit]) -> str:
    parts: list[str] = []
    done = 0
    for start, end, new, _ in edits:
        parts += text[done:start], new
        done = end
    return "".join([*parts, text[done:]])


def _edits_by_line(text: str) -> Iterator[Edit]:
    for line in checked(LINES.finditer(text)):
        edits, shift = _edits(line[0], join_lines=False), line.start()
        if edits and _apply(line[0], edits).strip():
            yield from (own._replace(start=own.start + shift, end=own.end + shift) for own in edits)


def _edits(text: str, join_lines: bool) -> list[Edit]:
    found: list[Edit] = []
    if "<" in text:
        found += _tags(text, "\n\n" if join_lines else " ")
    if ">" in text and _is_quoted(text):
        found += _quote_marks(text, tag_ends={edit.end for edit in found})
    if "&" in text:
        found += _references(text)
    if join_lines and ("\n" in text or "\r" in text):
        found += _broken_words(text)
    if not text.isascii() and _has_unusual_character(text):
        characters = checked(_CHARACTER.finditer(text))
        found += (Edit(*match.span(), _LIGATURES.get(match[0], "")) for match in characters)
    return _outermost(found) if found else found


def _outermost(edits: list[Edit]) -> list[Edit]:
    kept: list[Edit] = []
    for edit in sorted(edits, key=attrgetter("start")):
        if not kept or edit.start >= kept[-1].end:
            kept.append(edit)
    return kept


def _tags(text: str, paragraph_break: str) -> Iterator[Edit]:
    """An inline tag reads as nothing, unless two words would then touch."""
    before, done = "", 0
    for tag in checked(find_tags(text)):
        before = text[tag.start - 1] if tag.start > done else before
        after = text[tag.end : tag.end + 1]
        separates = after.isalnum() and _NEEDS_SPACE.match(before)
        new = paragraph_break if tag.is_block else " " if separates else ""
        yield Edit(tag.start, tag.end, new, tag)
        before, done = new[-1:] or before, tag.end


def _is_quoted(text: str) -> bool:
    has_lines = "\n" in text or "\r" in text
    return bool(_QUOTE_MARKS.match(text) or (has_lines and _QUOTED_LINE.search(text)))


def _quote_marks(text: str, tag_ends: Container[int]) -> Iterator[Edit]:
    """A change of depth starts a paragraph, unless a mail program has only rewrapped the line."""
    depth = done = 0
    for line in checked(LINES.finditer(text)):
        marks = _QUOTE_MARKS.match(text, *line.span())
        end = marks.end() if marks and marks.end() not in tag_ends else line.start()
        content, own_depth = text[end : line.end()].lstrip(), text.count(">", line.start(), end)
        if done and own_depth != depth and not content[:1].islower():
            yield Edit(done, line.start(), "\n\n")
        for run in _MARKS.finditer(text, line.start(), end):
            yield Edit(*run.span(), "", Tag(*run.span(), is_block=False, is_closing=not content))
        depth, done = own_depth, line.end()


def _references(text: str) -> Iterator[Edit]:
    for match in checked(_REFERENCE.finditer(text)):
        written = match[0]
        if written[1] == "#":
            decoded = html.unescape(written)
        elif (named := html5.get(written[1 : written.index(";") + 1])) is not None:
            decoded = named
        else:
            continue
        yield Edit(*match.span(), " " if decoded.isspace() else decoded.translate(_PLAIN))


def _broken_words(text: str) -> Iterator[Edit]:
    for hyphen, pattern in _BREAKS.items():
        for match in checked(pattern.finditer(text)) if hyphen in text else ():
            start, end = match.span()
            left = _LEFT_HALF.match(text[max(start - 40, 0) : start][::-1])
            if left is None:
                continue
            halves = (normalize(half.translate(_PLAIN)) for half in (left[0][::-1], match["right"]))
            first, last = start - len(left[0]), match.end("right")
            neighbours = text[first - 1 : first] + text[last : last + 1]
            between = (
                "" if hyphen == _SOFT_HYPHEN else rejoin(*halves, in_compound="-" in neighbours)
            )
            if between is not None:
                yield Edit(start + len(between), end, "")
