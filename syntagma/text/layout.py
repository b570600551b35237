"""Tells the line breaks that a writer meant from those that only wrap a paragraph.

Marks settle most: bullets, headings and cells. Otherwise a break was meant if the next
word would have fitted on the line, and the words around it agree. Stored models depend on these
rules, so a change to them needs a new record in the artifact.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, groupby, pairwise
from statistics import median_low
from typing import NamedTuple

from syntagma.core.work import checked
from syntagma.text.lines import BULLETS, Kind, Line, Marker, read_line

_FULL = 0.8  # of the width. Lines set in a proportional font vary about this much.
_BRIEF = 0.4  # of the width
_WIDEST = 80  # characters; a line that has lost a broken word's line end is longer
_NARROWEST_PROSE = 35
_ENTRY_WORDS = 4  # in an unmarked list's entry, or in a greeting
_CLOSING_WORDS = 2
_TITLE_WORDS = 14

_OTHER_LINE_ENDS = "\r\f\x85\u2028\u2029"
# Between two lines of whole sentences there is nothing to decide, so a block ends there too.
_NEXT_LINE = r"""\n(?<!\n\n)
    (?! (?:(?<=[^\sA-Z][.!?]\n)|(?<=[.!?]["\ ]\n))
        "?[A-Z][a-z\ '] .*+ (?:(?<=[.!?])|(?<=[.!?]["\ ])) )
    [^\S\n]*+\S.*+"""
_LATER_LINES = re.compile(f"{_NEXT_LINE}(?:{_NEXT_LINE})*+", re.VERBOSE)
_MARKED_OPENING = re.compile(
    r"""\n\ ?+(?: [^\w"'($.] | _ | o\s[A-Z] | \d++\.[\d.]++\s[A-Z]
            | \(?(?:\d{1,3}|[a-zA-Z]|[ivxIVX]{2,6})[.)]\)?\s )""",
    re.VERBOSE,
)
_SMALL_OPENING = re.compile(r"\n ?[a-z]++[ ,]")
_SMALL_WORD = re.compile(r" [a-z]{5}|(?: [a-z]++){3}")
_ENDED = re.compile(r"""[.!?…。！？]["')\]*_]*+$""")
_INNER_STOP = re.compile(r"[.!?](?<=[a-z]{3}.) ++[A-Z]\w*+ [a-z]")
_ADDRESS = re.compile(r"[^\s@]{1,64}@\S++$|(?:https?://|www\.)\S++$")
_BOLD_LINE = re.compile(r"(\*\*|__)[^\W_a-z][^*_]*+\1:?$")
_WORD = re.compile(r"[^\W_]++(?:'[^\W_]++)?")


class Usage(NamedTuple):
    """What a model has seen of a word in running text."""

    leads_on: bool  # it ends no sentence: "the", "Dr."
    opens: bool  # a capital on it marks the start of a sentence
    is_mostly_small: bool  # it seldom has a capital inside a sentence
    is_verb: bool  # it is mostly a finite verb


UsageOf = Callable[[str], Usage]
_UNKNOWN = Usage(leads_on=False, opens=False, is_mostly_small=False, is_verb=False)


class Layout(NamedTuple):
    breaks: list[int]  # the start of each line that begins a sentence
    holds: list[tuple[int, int]]  # the first and last position of stretches where none begins


def find_layout(text: str, usage: UsageOf) -> Layout:
    """Each paragraph is read alone, so texts that are joined by blank lines do not interfere."""
    layout = Layout([], [])
    for line_end in _OTHER_LINE_ENDS:
        if line_end in text:
            text = text.replace("\r\n", " \n").replace(line_end, "\n")
    for start, written in checked(_paragraphs(text)) if "\n" in text else ():
        rows = written.split("\n")
        if _is_wrapped_prose(written, rows):
            continue
        starts = accumulate((len(row) + 1 for row in rows), initial=start)
        lines = list(map(read_line, checked(rows), starts))
        for line, begins in zip(lines, _Paragraph(lines, usage).beginnings(), strict=True):
            if begins and line is not lines[0]:
                layout.breaks.append(line.start)
            if line.kind is Kind.RULE:
                layout.holds.append((line.start, line.content_start + len(line.body) - 1))
            elif begins and line.kind in (Kind.ITEM, Kind.HEADING):
                layout.holds.append((line.start, line.content_start))
    return layout


def _paragraphs(text: str) -> Iterator[tuple[int, str]]:
    """The start and text of each block of several lines."""
    for later in _LATER_LINES.finditer(text):
        start = text.rfind("\n", 0, later.start()) + 1
        if not text[start : later.start()].strip():
            start = later.start() + 1
        if text.find("\n", start, later.end()) >= 0:
            yield start, text[start : later.end()]


def _is_wrapped_prose(paragraph: str, rows: Sequence[str]) -> bool:
    """The commonest case, told without a look at each line: all are full, and none has marks."""
    lengths = list(map(len, rows))
    return bool(
        min(lengths[:-1]) >= max(_FULL * min(max(lengths), _WIDEST), _NARROWEST_PROSE)
        and _SMALL_OPENING.search(paragraph)
        and _SMALL_WORD.search(rows[0])  # so it is no title
        and not ("|" in paragraph or "\t" in paragraph or "   " in paragraph)
        and not _MARKED_OPENING.search(f"\n{paragraph}")
    )


class _Paragraph:
    def __init__(self, lines: Sequence[Line], usage: UsageOf) -> None:
        self._lines, self._usage = lines, usage
        self._markers = Counter(marker for line in lines for marker in line.markers)
        self._entries = self._unmarked_entries()
        wrapped = [
            len(line.body)
            for number, (line, following) in enumerate(pairwise(lines), 1)
            if following.kind is Kind.TEXT
            and (_opens_small(following) or self._is_cut_prose(line))
            and number not in self._entries
        ]
        self._is_wrapped = bool(wrapped)
        widest = median_low(wrapped) if wrapped else max(len(line.body) for line in lines)
        self._width = min(widest, _WIDEST)
        self._is_even = not any(
            len(line.body) < _NARROWEST_PROSE or self._has_room(line, following)
            for line, following in pairwise(lines)
        )
        self._has_no_stops = not any(_is_ended(line) for line in lines)

    def beginnings(self) -> Iterator[bool]:
        """Whether each line begins a sentence."""
        yield True
        first, is_whole = self._lines[0], True
        in_code = first.kind is Kind.FENCE
        for number, (before, line) in enumerate(checked(pairwise(self._lines)), 1):
            begins = True if in_code else self._by_marks(first, before, line)
            if begins is None:
                begins = number in self._entries or self._by_words(number, is_whole)
            yield begins
            first = line if begins else first
            is_whole = begins or _is_ended(before)
            in_code ^= line.kind is Kind.FENCE

    def _by_marks(self, first: Line, before: Line, line: Line) -> bool | None:
        """`first` is the latest line that began a sentence. None leaves it to the words."""
        if line.kind is Kind.RULE:
            return False
        if before.kind in (Kind.RULE, Kind.HEADING, Kind.FENCE):
            return True
        if line.kind in (Kind.HEADING, Kind.FENCE):
            return True
        if before is first and _BOLD_LINE.match(before.body):
            return True
        if _BOLD_LINE.match(line.body) and not self._leads_on(before):
            return True
        if line.kind is Kind.ITEM and self._is_item(first, before, line):
            return True
        if line.kind is before.kind and line.kind in (Kind.ROW, Kind.FIELD):
            return True if before is first or not self._is_wrapped else None
        if line.body[0] == "|" or before.body[-1] == "|":
            return True
        if _opens_small(line):
            return None
        has_left_item = first.kind is Kind.ITEM and line.indent <= first.indent < before.indent
        return True if has_left_item else None

    def _is_item(self, first: Line, before: Line, line: Line) -> bool:
        """A dash or a number may also open a line by chance, in wrapped prose."""
        if line.body[0] in BULLETS or before.body[-1] == ":":
            return True
        is_dash = line.body[0] in "-–—"
        has_sibling = any(map(self._has_sibling, line.markers))
        if has_sibling and (first.kind is Kind.ITEM or not (is_dash and self._is_wrapped)):
            return True
        may_be_initial = line.body[0].isupper() and line.body[1] == "."
        may_be_note = line.body[0] == "["
        if may_be_initial or may_be_note or self._leads_on(before):
            return False
        return first.kind is Kind.ITEM or _is_ended(before) or self._has_room(before, line)

    def _has_sibling(self, marker: Marker) -> bool:
        style, value = marker
        if self._markers[marker] > 1:
            return value in (None, 1)  # Markdown allows "1." for every item
        return value is not None and any(
            Marker(style, value + step) in self._markers for step in (-1, 1)
        )

    def _by_words(self, number: int, is_whole: bool) -> bool:
        """`is_whole` says that the line before did not continue a sentence."""
        before, line = self._lines[number - 1], self._lines[number]
        if self._is_signer(number):
            return True
        if _opens_small(line) or line.body[0] in ",;.)]&" or self._leads_on(before):
            return False
        if before.body[-1] == ",":
            is_brief = is_whole and len(before.body.split()) <= _ENTRY_WORDS
            return is_brief and self._is_set_apart(before, line)
        if self._has_room(before, line):
            return self._follows_short_line(before, line, is_whole)
        if self._is_wrapped:
            return number == 1 and self._opens(line) and self._is_title(before, fewest_words=3)
        return self._follows_full_line(before, line, is_whole)

    def _is_signer(self, number: int) -> bool:
        """Whether it is the name under a closing such as "thanks,", with capitals or without."""
        if not 1 < number == len(self._lines) - 1:
            return False
        message, closing, name = self._lines[-3:]
        return (
            len(closing.body.split(None, _CLOSING_WORDS)) <= _CLOSING_WORDS
            and _is_ended(message)
            and not (_is_ended(closing) or self._leads_on(closing) or self._has_verb(closing))
            and self._may_be_entry(name)
        )

    def _follows_full_line(self, before: Line, line: Line, is_whole: bool) -> bool:
        """In a paragraph with no sign of wrapping, the longest lines may end by choice too."""
        if _is_ended(before):
            return is_whole and self._is_title(before) and self._is_title(line)
        if before.body[-1] == ":" or self._first_word(line).opens:
            return True
        if self._opens(line) and not (self._has_verb(before) or self._may_cut_name(before, line)):
            return True
        if before.kind is Kind.FIELD and not self._may_cut_name(before, line):
            return True
        if self._is_even:
            return False
        is_listing = self._has_no_stops and (len(self._lines) > 2 or not self._has_verb(before))
        are_titles = is_whole and self._is_title(before) and self._is_title(line)
        return is_listing or are_titles or line.kind is Kind.FIELD

    def _is_set_apart(self, greeting: Line, line: Line) -> bool:
        """Whether a line such as "Dear Anna," or "Regards," stands by itself."""
        return self._has_room(greeting, line) or (not self._is_wrapped and self._is_title(line))

    def _follows_short_line(self, before: Line, line: Line, is_whole: bool) -> bool:
        if before.body[-1] == ":" or self._first_word(line).opens or line.kind is not Kind.TEXT:
            return True
        if self._opens(line) and not self._may_cut_name(before, line):
            return True
        if self._is_title(line) and not _is_ended(line):
            return True
        if _is_ended(before) or not is_whole:
            return False  # the sentence splitter knows stops and abbreviations better
        if before.kind is not Kind.TEXT or self._has_no_stops or self._is_title(before):
            return True
        is_brief = len(before.body) < _BRIEF * self._width
        return not self._may_cut_name(before, line) and (is_brief or not self._has_verb(before))

    def _unmarked_entries(self) -> set[int]:
        """The lines of lists that have no marks, and perhaps no capitals: milk, eggs, bread."""
        lines, entries = self._lines, set[int]()
        announced = {number for number, line in enumerate(lines, 1) if line.body.endswith(":")}
        for first, end in self._runs(self._is_brief) if announced else ():
            # After a colon entries may be clauses, if no later line could finish the last.
            if first in announced and (end == len(lines) or end + 1 in announced):
                entries.update(range(first, end + 1))
        for first, end in self._runs(self._may_be_entry):
            is_alone = end - first == len(lines) > 2
            is_column = (
                end - first > 2
                and (first == 0 or _is_ended(lines[first - 1]))
                and not any(map(_opens_small, lines[first:end]))
            )
            if first in announced or is_alone or is_column:
                entries.update(range(first, end + 1))
        return entries

    def _runs(self, fits: Callable[[Line], bool]) -> Iterator[tuple[int, int]]:
        """The bounds of each run of several such lines, unless a sentence goes on from it."""
        lines, first = self._lines, 0
        for do_fit, run in groupby(map(fits, checked(lines))):
            end = first + len(list(run))
            if do_fit and end - first > 1 and not (end < len(lines) and _opens_small(lines[end])):
                yield first, end
            first = end

    def _is_brief(self, line: Line) -> bool:
        is_narrow = len(line.body) < _NARROWEST_PROSE
        return is_narrow and line.body[-1:].isalnum() and not self._leads_on(line)

    def _may_be_entry(self, line: Line) -> bool:
        return (
            line.body[-1:].isalnum()
            and len(line.body.split(None, _ENTRY_WORDS)) <= _ENTRY_WORDS
            and not self._leads_on(line)
            and not self._has_verb(line)
        )

    def _has_room(self, before: Line, line: Line) -> bool:
        next_word = line.body.partition(" ")[0]
        return len(before.body) + 1 + len(next_word) <= _FULL * self._width

    def _leads_on(self, line: Line) -> bool:
        last = line.body.rsplit(None, 1)[-1]
        if last[-1] in "([&":
            return True
        is_label = len(last) == 1 and last.isupper()  # "Appendix A"
        return not is_label and self._usage(last.lstrip("([\"'")).leads_on

    def _is_cut_prose(self, line: Line) -> bool:
        """Whether it is long, and plainly stops in the middle of a sentence."""
        if len(line.body) < _NARROWEST_PROSE or not line.body[-1].isalpha():
            return False
        return self._leads_on(line) or _INNER_STOP.search(line.body) is not None

    def _may_cut_name(self, before: Line, line: Line) -> bool:
        last = before.body.rsplit(None, 1)[-1]
        is_name = last.istitle() and last.isalpha() and line.body[0].isupper()
        return is_name and not self._is_title(before)

    def _first_word(self, line: Line) -> Usage:
        """Its usage, if it has a capital."""
        word = _WORD.search(line.body)
        return self._usage(word[0]) if word and word[0].capitalize() == word[0] else _UNKNOWN

    def _opens(self, line: Line) -> bool:
        usage = self._first_word(line)
        return usage.opens or usage.is_mostly_small

    def _has_verb(self, line: Line) -> bool:
        words = line.body.split(None, _TITLE_WORDS)
        return any(word.islower() and self._usage(word).is_verb for word in words)

    def _is_title(self, line: Line, fewest_words: int = 1) -> bool:
        """Whether it looks like a name, an address or a heading in title case."""
        if _ADDRESS.match(line.body):
            return True
        words = _WORD.findall(line.body)
        small = [word for word in words if word.islower() and word[0].isalpha()]
        return (
            fewest_words <= len(words) <= _TITLE_WORDS
            and 2 * len(small) <= len(words)
            and all(len(word) <= 4 and word not in (words[0], words[-1]) for word in small)
            and not self._has_verb(line)
        )


def _opens_small(line: Line) -> bool:
    """Whether it opens in lower case, as "iPhone" and an address on its own line do not."""
    opening = line.body.lstrip("(\"'")[:2]
    return opening[:1].islower() and opening.islower() and not _ADDRESS.match(line.body)


def _is_ended(line: Line) -> bool:
    return _ENDED.search(line.body[-8:]) is not None
