"""Labelled spans as each tool writes them, and the characters that their offsets mean."""

import re
import unicodedata
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

from syntagma.formats.reading import Reading, RowError, shown
from syntagma.formats.tables.cells import is_blank, to_name, written_value

_STARTS = ("start", "start_offset", "startOffset", "start_char", "begin")
_ENDS = ("end", "end_offset", "endOffset", "end_char")
_LABELS = ("label", "labels", "entity", "entity_group", "type", "tag")
_SPACING = re.compile(r"(?:\s|\\n)+")  # Label Studio quotes a line break as a backslash and an n

# Ways to count: the characters that do not count as one, and what each counts as.
_ASTRAL = r"[\U00010000-\U0010ffff]"
_ACCENT = r"[\u0300-\u036f]"
_ACCENTS = re.compile(f"{_ACCENT}*")
_COUNTINGS: dict[str, tuple[str, Callable[[str], int]]] = {
    "codepoint": (r"(?!)", len),
    "utf16": (_ASTRAL, lambda _: 2),
    # A browser shows CRLF as one character, and a CSV file's CRLF is read as one.
    "codepoint, with CRLF as one": (r"\r(?=\n)", lambda _: 0),
    "utf16, with CRLF as one": (rf"\r(?=\n)|{_ASTRAL}", lambda found: 0 if found == "\r" else 2),
    # The text was changed a little after it was annotated.
    "codepoint, with composed accents": (_ACCENT, lambda _: 0),
    "codepoint, without the first space": (r"\A ", lambda _: 0),
    "codepoint, with a line break as two": (r"(?<!\r)\n", lambda _: 2),
    "utf16, with a line break as two": (rf"(?<!\r)\n|{_ASTRAL}", lambda _: 2),
    "utf8": (r"[^\x00-\x7f]", lambda found: len(found.encode())),
}
_LIKELY = list(_COUNTINGS)[:6]  # the others are believed only if the spans quote their words


class Span(NamedTuple):
    start: int
    end: int
    label: str
    quote: str | None = None  # the words that the file says it covers


def is_span_list(value: Any) -> bool:
    value = written_value(value)
    if not isinstance(value, list) or not value:
        return False
    start, end, label, _ = _parts(value[0])
    is_token = isinstance(value[0], dict) and not value[0].keys().isdisjoint(("pos", "lemma", "ws"))
    has_label = label is not None and (isinstance(value[0], dict) or isinstance(label, str))
    return _offset(start) is not None and _offset(end) is not None and has_label and not is_token


def to_spans(value: Any) -> list[Span]:
    value = [] if is_blank(value) else written_value(value)
    if not isinstance(value, list):
        raise RowError(f"the spans are {shown(value)}, not a list. Mend them, or set `tag_column`.")
    return [span for item in value for span in _spans_of(item)]


def _spans_of(item: Any) -> Iterator[Span]:
    if isinstance(item, dict) and item.get("answer") in ("reject", "ignore"):
        return
    first, last, labels, quote = _parts(item)
    start, end = _offset(first), _offset(last)
    if start is None or end is None or not 0 <= start <= end:
        raise RowError(
            f"the span {shown(item)} needs a start and an end: whole numbers from 0, in that order."
        )
    for label in labels if isinstance(labels, list) and labels else [labels or None]:
        name = to_name(0 if labels == 0 else label, "label of a span").strip()
        yield Span(start, end, name, quote if isinstance(quote, str) and quote else None)


def _parts(item: Any) -> tuple[Any, Any, Any, Any]:
    if isinstance(item, dict):
        start, end, label = (
            next((item[key] for key in keys if item.get(key) is not None), None)
            for keys in (_STARTS, _ENDS, _LABELS)
        )
        return start, end, label, item.get("text")
    if isinstance(item, list | tuple) and len(item) >= 3:
        return item[0], item[1], item[2], None
    return None, None, None, None


def _offset(value: Any) -> int | None:
    if isinstance(value, str) and re.fullmatch(r"[0-9]{1,12}", value.strip()):
        return int(value)
    is_whole = type(value) is int or (isinstance(value, float) and value.is_integer())
    return int(value) if is_whole else None


class SpanPlacer:
    """Tools that run in a browser may count an emoji as two, and their files do not say so."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._votes: Counter[str] = Counter()

    def learn(self, text: str, spans: Sequence[Span]) -> None:
        """Note how a row counts, if it shows that, for the rows that do not."""
        best = self._best(text, spans)
        if len(best) == 1 and len(self._readings(text, spans)) > 1:
            self._votes.update(best.keys())

    def place(self, place: int | str, text: str, spans: Sequence[Span]) -> Sequence[Span]:
        """The spans with offsets in code points."""
        best = self._best(text, spans)
        if not best:
            raise RowError(self._misfit(text, spans))
        counting = max(best, key=self._votes.__getitem__)
        if len(best) > 1 and not self._votes[counting]:
            self._reading.tally(
                "Rows whose offsets fit several ways of counting, and were read as "
                f"{counting} (to choose, set `offset_unit`)",
                place,
            )
        elif counting not in ("codepoint", self._reading.options.offset_unit):
            self._reading.tally(f"Rows whose offsets were read as {counting}", place)
        return best[counting]

    def _readings(self, text: str, spans: Sequence[Span]) -> dict[str, Sequence[Span] | None]:
        """By way of counting, without those that give the same as an earlier one."""
        unit = self._reading.options.offset_unit
        is_quoted = any(span.quote for span in spans)
        names = [
            name
            for name in _COUNTINGS
            if name == unit or (name.startswith(unit or "") and (is_quoted or name in _LIKELY))
        ]
        readings: dict[str, Sequence[Span] | None] = {}
        for name in names:
            if (placed := _counted(text, spans, name)) not in readings.values():
                readings[name] = placed
        return readings

    def _best(self, text: str, spans: Sequence[Span]) -> dict[str, Sequence[Span]]:
        fitting = {
            name: placed
            for name, placed in self._readings(text, spans).items()
            if placed is not None and all(_is_as_quoted(text, span) for span in placed)
        }
        flaws = {name: sum(_flaws(text, span) for span in own) for name, own in fitting.items()}
        best: dict[tuple[str, ...], str] = {}
        for name, placed in fitting.items():
            if flaws[name] == min(flaws.values()):
                best.setdefault(tuple(text[s.start : s.end].strip() for s in placed), name)
        return {name: fitting[name] for name in best.values()}

    def _misfit(self, text: str, spans: Sequence[Span]) -> str:
        advice = "Mend the offsets, which count from 0 and end after the last character."
        if unit := self._reading.options.offset_unit:
            advice = f"They were counted as {unit}: mend them, or change `offset_unit`."
        for span in spans:
            name = f"the span from {span.start} to {span.end}"
            if span.end > len(text):
                return f"{name} runs past the text's {len(text):,} characters. {advice}"
            if not _is_as_quoted(text, span):
                found = shown(text[span.start : span.end])
                return f"{name} covers {found}, but says that it is {shown(span.quote)}. {advice}"
        return f"the spans do not fit the text. {advice}"


def _counted(text: str, spans: Sequence[Span], counting: str) -> list[Span] | None:
    """None if an offset lies past the end, or inside a character."""
    pattern, width = _COUNTINGS[counting]
    odd = [(found.start(), width(found[0])) for found in re.finditer(pattern, text)]
    excess = [0, *accumulate(size - 1 for _, size in odd)]  # before each odd character
    starts = [position + before for (position, _), before in zip(odd, excess, strict=False)]

    def position(offset: int) -> int:
        passed = bisect_left(starts, offset)
        is_inside = passed and offset < starts[passed - 1] + odd[passed - 1][1]
        if is_inside or (at := offset - excess[passed]) > len(text):
            return len(text) + 1
        accents = _ACCENTS.match(text, at) if pattern == _ACCENT else None
        return accents.end() if accents else at

    placed = [span._replace(start=position(span.start), end=position(span.end)) for span in spans]
    return placed if all(max(span[:2]) <= len(text) for span in placed) else None


def _is_as_quoted(text: str, span: Span) -> bool:
    if span.quote is None:
        return True
    return _bare(span.quote) == _bare(text[span.start : span.end])


def _bare(text: str) -> str:
    return _SPACING.sub("", unicodedata.normalize("NFKC", text)).casefold()


def _flaws(text: str, span: Span) -> int:
    """People select whole words. A space at the edge is a likelier slip than half a word."""
    if span.start == span.end:
        return 0

    def is_letter(at: int) -> bool:
        return 0 <= at < len(text) and unicodedata.category(text[at])[0] in "LMN"

    cuts = sum(is_letter(at - 1) and is_letter(at) for at in span[:2])
    return 2 * cuts + (not is_letter(span.start)) + (not is_letter(span.end - 1))
