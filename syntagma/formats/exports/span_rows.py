"""Turn texts with labelled spans into sentences with an IOB2 tag for each word."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, pairwise
from typing import Any, NamedTuple

import regex

from syntagma.core.corpus import DatasetKind, TaggedSentence
from syntagma.formats.exports.spans import Span, SpanPlacer, is_span_list, to_spans
from syntagma.formats.reading import Head, Items, Reading, RowError, listed, shown
from syntagma.formats.tables.cells import to_text
from syntagma.formats.tables.column_names import normal_name, usual_columns
from syntagma.formats.tables.columns import Header, choose_columns, chosen_column
from syntagma.formats.tables.json_rows import object_header, objects_in, respelt
from syntagma.text.splitting import UNSPACED_SCRIPTS

_SPAN_KEYS = ("spans", "entities", "ents", "label", "labels")
_WORD = regex.compile(rf"(?V1)[\w--[{UNSPACED_SCRIPTS}]]+|(?=\S)\X")


class _Word(NamedTuple):
    start: int
    end: int
    form: str
    starts_sentence: bool = False


def has_spans(head: Head, reading: Reading) -> bool:
    """Whether rows have a text with spans. Rows that also list words and tags are read by those."""
    records = [item for _, item in head if isinstance(item, dict)]
    chosen = reading.options.tag_column or reading.options.label_column
    if chosen and any(is_span_list(record.get(chosen)) for record in records):
        return True
    if reading.options.word_column or any(_lists_words_and_tags(own, chosen) for own in records):
        return False
    return any(
        is_span_list(value) or (value == [] and normal_name(key) in (*_SPAN_KEYS, chosen))
        for record in records
        for key, value in record.items()
    )


def _lists_words_and_tags(record: dict[str, Any], chosen: str | None) -> bool:
    lists = [
        key
        for key, value in record.items()
        if isinstance(value, list) and value and not isinstance(value[0], list | dict)
    ]
    words, tags = (usual_columns(role, lists, DatasetKind.TAGGED) for role in ("word", "tag"))
    return bool(words and (tags or chosen in lists))


def span_rows(head: Head, items: Items, reading: Reading) -> Iterator[TaggedSentence]:
    records = [(place, item) for place, item in head if isinstance(item, dict)]
    text_key, span_key = _keys(object_header(records, reading), reading)
    placer = SpanPlacer(reading)
    for _, record in records:
        with suppress(RowError):
            placer.learn(to_text(record.get(text_key), "text"), to_spans(record.get(span_key)))

    def build(place: int | str, record: dict[str, Any]) -> list[TaggedSentence]:
        text = to_text(record.get(text_key), "text")
        spans = placer.place(place, text, to_spans(record.get(span_key)))
        kept = _without_overlaps(place, text, spans, reading)
        words = _cut(place, text, _words(text, reading), kept, reading)
        if not words:
            reading.tally("Empty texts, which were left out", place)
        return _sentences(words, kept)

    objects = respelt(objects_in(items, reading), {text_key, span_key})
    return chain.from_iterable(reading.convert(objects, build))


def _keys(header: Header, reading: Reading) -> tuple[str, str]:
    names = header.names
    if choice := reading.options.tag_column or reading.options.label_column:
        found = [chosen_column(choice, "tag_column", header, reading)]
    else:
        found = [at for at in range(len(names)) if any(map(is_span_list, header.values(at)))]
        usual = [
            at for key in _SPAN_KEYS for at, name in enumerate(names) if normal_name(name) == key
        ]
        found = found or usual[:1]
    if len(found) != 1:
        raise reading.error(
            header.place,
            f"columns {listed(map(header.title, found))} each hold spans. Set `tag_column` to one.",
        )
    texts = [
        at
        for at in range(len(names))
        if at != found[0] and any(isinstance(value, str) for value in header.values(at))
    ]
    if not texts:
        raise reading.error(header.place, "the spans have no text. Add it, or set `text_column`.")
    as_text = reading.as_kind(DatasetKind.TEXT)
    text = choose_columns(header if as_text.options.text_column else header.only(texts), as_text)
    text_at = text.roles["text"] if as_text.options.text_column else texts[text.roles["text"]]
    reading.columns = {"text": header.title(text_at), "tag": header.title(found[0])}
    return names[text_at], names[found[0]]


def _without_overlaps(
    place: int | str, text: str, spans: Sequence[Span], reading: Reading
) -> list[Span]:
    """In order, without outer spaces. A word has one tag, so the longer of two rivals wins."""
    trimmed = []
    for span in spans:
        covered = text[span.start : span.end]
        start = span.end - len(covered.lstrip())
        if covered.strip():
            trimmed.append(Span(start, start + len(covered.strip()), span.label))
        else:
            reading.tally("Spans that cover no word, which were left out", place)
    taken = bytearray(len(text))
    kept = []
    for span in sorted(dict.fromkeys(trimmed), key=lambda own: (own.start - own.end, own.start)):
        if taken.find(1, span.start, span.end) < 0:
            taken[span.start : span.end] = b"\1" * (span.end - span.start)
            kept.append(span)
        else:
            reading.tally(
                "Spans that overlap a longer or earlier one, which were left out",
                place,
                f"{shown(text[span.start : span.end])} as {shown(span.label)}",
            )
    return sorted(kept)


def _words(text: str, reading: Reading) -> list[_Word]:
    if reading.tokenizer is None:
        return [_Word(*found.span(), found[0]) for found in _WORD.finditer(text)]
    (split,) = reading.tokenizer().segment([text])
    firsts = set(split.sentence_ends.tolist())
    places = zip(split.starts.tolist(), split.ends.tolist(), split.words(), strict=True)
    return [_Word(*word, index in firsts) for index, word in enumerate(places)]


def _cut(
    place: int | str, text: str, words: list[_Word], spans: list[Span], reading: Reading
) -> list[_Word]:
    """Split each word in which a span starts or ends."""
    edges = sorted({edge for span in spans for edge in span[:2]})
    pieces = []
    for word in words:
        inner = edges[bisect_right(edges, word.start) : bisect_left(edges, word.end)]
        if not inner:
            pieces.append(word)
            continue
        reading.tally("Words that a span cuts, which were split there", place, shown(word.form))
        pieces += [
            _Word(start, end, text[start:end].strip(), word.starts_sentence and start == word.start)
            for start, end in pairwise([word.start, *inner, word.end])
            if text[start:end].strip()
        ]
    return pieces


def _sentences(words: list[_Word], spans: list[Span]) -> list[TaggedSentence]:
    starts = [word.start for word in words]
    tags = ["O"] * len(words)
    for span in spans:
        first = bisect_left(starts, span.start)
        for index in range(first, bisect_left(starts, span.end)):
            tags[index] = f"{'B' if index == first else 'I'}-{span.label}"
    # No sentence ends inside a span.
    breaks = [at for at, word in enumerate(words) if word.starts_sentence and tags[at][0] != "I"]
    return [
        TaggedSentence(tuple(word.form for word in words[first:end]), tuple(tags[first:end]))
        for first, end in pairwise([0, *breaks, len(words)])
        if first < end
    ]
