"""Finds the paragraphs, headings, headers and footers among the lines of a PDF's pages."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise, takewhile
from typing import NamedTuple

from syntagma.formats.documents.composer import Composer, Gap
from syntagma.text.hyphenation import rejoin

_MARGIN = 0.12  # of the page's height
_MARGIN_LINES = 3
_PARAGRAPH_PITCH = 1.25  # times the usual distance between lines
_LARGER = 1.15  # times the size of the body's type
_MAX_UNNUMBERED_PAGES = 50
_BOOK_PAGES = 8  # from this many, a file may have chapters and a table of contents
_NUMBER = re.compile(r"(?<!\d)\d{1,5}(?!\d)|^[ivx]{1,6}$")
_CONTENTS_ENTRY = re.compile(r"(?:\. ?){4} ?(\d{1,5})$")
_HYPHENATED = re.compile(r"(-?)([^\W_]{1,40})[-\u2010\xad]$")
_FIRST_WORD = re.compile(r"([^\W_]{1,40})(-?)")
_LIGATURES = str.maketrans({"ﬀ": "ff", "ﬁ": "fi", "ﬂ": "fl", "ﬃ": "ffi", "ﬄ": "ffl", "ﬆ": "st"})


class Line(NamedTuple):
    text: str
    depth: float  # of its baseline below the top of the page, in points
    page_height: float
    size: float  # of its first letter


Pages = Sequence[Sequence[Line]]


def without_running_lines(pages: Pages) -> list[list[Line]]:
    """Drop the lines in the margins that repeat from page to page, or that count the pages."""
    size, pitch = _body_size(pages), _usual_pitch(pages)
    places: defaultdict[tuple[object, ...], set[tuple[int, Line]]] = defaultdict(set)
    for number, lines in enumerate(pages, 1):
        for line in _in_margins(lines, pitch):
            if line.size <= size * _LARGER:
                for key in _identities(line, number, len(pages) >= _BOOK_PAGES):
                    places[round(line.depth / 4), key].add((number, line))
    enough = 2 if len(pages) < 4 else 3
    running = {
        place for own in places.values() if len({n for n, _ in own}) >= enough for place in own
    }
    return [
        [line for line in lines if (number, line) not in running]
        for number, lines in enumerate(pages, 1)
    ]


def _in_margins(lines: Sequence[Line], pitch: float) -> Iterator[Line]:
    """The outermost lines at each end of a page, if a gap sets them apart from its body."""
    downwards = sorted(lines, key=lambda line: line.depth)
    for inwards in (downwards, downwards[::-1]):
        outer = list(takewhile(_is_near_edge, inwards[:_MARGIN_LINES]))
        for count in range(len(outer), 0, -1):
            last, rest = outer[count - 1], inwards[count : count + 1]
            if not rest or abs(rest[0].depth - last.depth) > _PARAGRAPH_PITCH * pitch * last.size:
                yield from outer[:count]
                break


def _is_near_edge(line: Line) -> bool:
    is_bare_number = bool(_NUMBER.fullmatch(line.text))  # some styles leave wide margins below it
    margin = line.page_height * _MARGIN * (2 if is_bare_number else 1)
    return min(line.depth, line.page_height - line.depth) < margin


def _identities(line: Line, page: int, is_book: bool) -> Iterator[object]:
    """What a line shares with its like on other pages: its words, or its way of numbering them."""
    yield line.text
    for found in _NUMBER.finditer(line.text):
        before, after = line.text[: found.start()], line.text[found.end() :]
        if not found[0].isdecimal():
            yield "roman"
        elif abs(offset := int(found[0]) - page) <= _MAX_UNNUMBERED_PAGES or not before + after:
            yield before, offset, after
            if is_book and not after and 2 * line.depth < line.page_height:
                yield offset  # the words before it change with each chapter


def without_contents(lines: list[Line], page_count: int) -> list[Line]:
    """Drop a page's lines whose dots lead to rising page numbers. A price list has others."""
    entries = [_CONTENTS_ENTRY.search(line.text[-20:]) for line in lines]
    numbers = [int(entry[1]) for entry in entries if entry]
    is_contents = len(numbers) > 2 and numbers == sorted(numbers) and numbers[-1] <= page_count
    if page_count < _BOOK_PAGES or not is_contents:
        return lines
    return [line for line, entry in zip(lines, entries, strict=True) if not entry]


def compose_pages(pages: Pages, bookmarks: Mapping[int, Sequence[str]], composer: Composer) -> None:
    pitch = _usual_pitch(pages)
    heading = None
    for number, lines in enumerate(pages, 1):
        starts = _heading_lines(lines, bookmarks.get(number, ()))
        composer.start_section(page=number, heading=heading)
        for index, line in enumerate(lines):
            if index in starts:
                heading = starts[index]
                composer.start_section(page=number, heading=heading)
            is_last = index + 1 == len(lines) or index + 1 in starts
            text, gap = _ending(line, None if is_last else lines[index + 1], pitch)
            composer.write(text.translate(_LIGATURES))
            composer.gap(gap)
        if not lines:  # a bookmark may lead to a blank page, or to a picture
            heading = starts.get(0, heading)


def _ending(line: Line, following: Line | None, pitch: float) -> tuple[str, Gap]:
    """The line without a hyphen that only breaks a word, and what separates it from the next."""
    if following is None:
        return line.text, Gap.PARAGRAPH
    left, right = _HYPHENATED.search(line.text[-42:]), _FIRST_WORD.match(following.text)
    if left and right:
        between = rejoin(left[2], right[1], in_compound=bool(left[1] or right[2]))
        if between is not None:
            return line.text[:-1] + between, Gap.NONE
    step = (following.depth - line.depth) / max(min(line.size, following.size), 1)
    return line.text, Gap.PARAGRAPH if step > _PARAGRAPH_PITCH * pitch or step < -1 else Gap.LINE


def _heading_lines(lines: Sequence[Line], names: Sequence[str]) -> dict[int, str]:
    """Where each bookmark's words stand on its page. One that is not there starts the page."""
    keys = [_letters(line.text) for line in lines] if names else []
    starts: dict[int, str] = {}
    done = 0
    for name in names:
        wanted = _letters(name)
        matches = [index for index in range(done, len(keys)) if _is_heading(keys[index], wanted)]
        if matches:
            done = max(matches, key=lambda index: lines[index].size) + 1
            starts[done - 1] = name
        elif not done:
            starts[0] = name
    return starts


def _is_heading(line: str, name: str) -> bool:
    """The printed heading may have "Chapter" before it, or run on to another line."""
    is_whole = bool(name) and line.endswith(name) and len(line) - len(name) <= 10
    return is_whole or (len(line) >= 15 and name.startswith(line))


def _letters(text: str) -> str:
    return "".join(filter(str.isalpha, text.casefold()))


def title_on(pages: Pages) -> str:
    """The largest type on the first page, if it is larger than the body's."""
    lines = [line for line in pages[0] if len(_letters(line.text)) > 2]
    largest = max((line.size for line in lines), default=0)
    if largest <= _body_size(pages) * _LARGER:
        return ""
    first = next(index for index, line in enumerate(lines) if line.size == largest)
    title = takewhile(lambda line: line.size == largest, lines[first : first + 3])
    return " ".join(line.text for line in title).translate(_LIGATURES)


def _body_size(pages: Pages) -> float:
    characters: Counter[float] = Counter()
    for lines in pages:
        for line in lines:
            characters[line.size] += len(line.text)
    return max(characters, key=characters.__getitem__, default=0)


def _usual_pitch(pages: Pages) -> float:
    """The commonest distance between two lines, as a multiple of the size of their type."""
    steps = Counter(
        round((below.depth - above.depth) / above.size, 1)
        for lines in pages
        for above, below in pairwise(lines)
        if above.size == below.size > 0 and len(above.text) > 30
    )
    plausible = [step for step, _ in steps.most_common() if 0.9 <= step <= 2.5]
    return plausible[0] if plausible else 1.2
