"""Splits the plain reading of a text, and gives the words as spans of the text as sent."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from syntagma.core.arrays import Ints
from syntagma.core.work import checked
from syntagma.text.segmentation import Markup, Segmentation
from syntagma.text.typography import LINES, Edit, Reading, may_differ, read

Segment = Callable[[Sequence[str], bool], list[Segmentation]]
"""Takes texts, and whether each line is one sentence."""

_ENDS_WHAT_PRECEDES = ("<br", "<hr")


def segment_plainly(
    segment: Segment, texts: Sequence[str], sentence_per_line: bool
) -> list[Segmentation]:
    if not any(map(may_differ, texts)):
        return segment(texts, sentence_per_line)
    readings = [read(text, join_lines=not sentence_per_line) for text in texts]
    found = segment([reading.text for reading in readings], sentence_per_line)
    return [
        _as_sent(text, reading, own, sentence_per_line) if reading.edits else own
        for text, reading, own in zip(texts, readings, found, strict=True)
    ]


def _as_sent(text: str, reading: Reading, found: Segmentation, by_line: bool) -> Segmentation:
    edit_starts, edit_ends = reading.edit_spans()
    is_tag = np.array([edit.tag is not None for edit in reading.edits])
    if is_tag.any():
        found = _cut_words(found, np.unique(edit_starts[is_tag & (edit_starts == edit_ends)]))
    is_long = (edit_ends - edit_starts > 1) & ~is_tag
    found = _join_words(found, edit_starts[is_long], edit_ends[is_long])
    starts, ends = reading.starts(found.starts), reading.ends(found.ends)
    before = starts.searchsorted([edit.start for edit in reading.edits], "right") - 1
    strays, touched = [], set()
    for edit, word in zip(checked(reading.edits), before.tolist(), strict=True):
        end = ends.item(word) if word >= 0 else -1
        if edit.start < end:
            touched.add(word)
        elif written := text[edit.start : edit.end].rstrip():
            is_invisible = edit.tag is None and not edit.plain
            if is_invisible and edit.start == end and word not in found.forms:
                ends[word] += len(written)  # an invisible character clings to what precedes it
                touched.add(word)
            else:
                strays.append((edit._replace(end=edit.start + len(written)), word))
    plain_forms = {
        word: found.text[found.starts[word] : found.ends[word]]
        for word in sorted(touched - found.forms.keys())
    }
    markup = list(
        _hosted_by_line(text, strays, ends) if by_line else _hosted(text, strays, len(starts))
    )
    return replace(
        found,
        text=text,
        starts=starts,
        ends=ends,
        # "can-" at a line end and "not" on the next line are two written tokens.
        multiword_tokens=[
            token
            for token in found.multiword_tokens
            if all(ends[word - 1] >= starts[word] for word in token[1:])
        ],
        plain_forms=plain_forms,
        markup=markup,
    )


def _cut_words(found: Segmentation, cuts: Ints) -> Segmentation:
    """Cut the words that hold a tag, as "<i>Inc</i>." does, so that no two tokens overlap."""
    if not len(found.starts):
        return found
    words = found.starts.searchsorted(cuts) - 1
    is_inside = (words >= 0) & (cuts < found.ends[words]) & ~np.isin(words, list(found.forms))
    if not is_inside.any():
        return found
    cuts, words = cuts[is_inside], words[is_inside]
    indexes = np.arange(len(found.starts) + 1, dtype=np.int32)
    places = indexes + words.searchsorted(indexes).astype(np.int32)
    return replace(
        found,
        starts=np.insert(found.starts, words + 1, cuts),
        ends=np.insert(found.ends, words, cuts),
        sentence_ends=places[found.sentence_ends],
        multiword_tokens=[
            range(places[token.start], places[token.stop]) for token in found.multiword_tokens
        ],
        forms={places.item(word): form for word, form in found.forms.items()},
    )


def _join_words(found: Segmentation, starts: Ints, ends: Ints) -> Segmentation:
    """Join the words that meet inside these spans: a subword cannot be half of a ligature."""
    if not len(starts):
        return found
    span = starts.searchsorted(found.starts) - 1
    is_first = (span < 0) | (found.starts >= ends[span])
    if is_first.all():
        return found
    places = np.append(0, is_first.cumsum(dtype=np.int32))
    tokens = (range(places[own.start], places[own.stop]) for own in found.multiword_tokens)
    return replace(
        found,
        starts=found.starts[is_first],
        ends=found.ends[np.roll(is_first, -1)],
        sentence_ends=np.unique(places[found.sentence_ends]),
        multiword_tokens=[token for token in tokens if len(token) > 1],
        forms={places.item(word): form for word, form in found.forms.items()},
    )


def _hosted(text: str, strays: Sequence[tuple[Edit, int]], words: int) -> Iterator[Markup]:
    """Each comes with the word before it, and stays there until a tag opens the next."""
    host = 0
    for (start, end, _, tag), before in strays:
        opens = (
            tag
            and not tag.is_closing
            and text[start : start + 3].lower() not in _ENDS_WHAT_PRECEDES
        )
        host = max(host, min(before + bool(opens), words - 1))
        yield Markup(start, end, host)


def _hosted_by_line(text: str, strays: Sequence[tuple[Edit, int]], ends: Ints) -> Iterator[Markup]:
    lines = [line.start() for line in LINES.finditer(text)]
    for (start, end, _, _), before in strays:
        opens_line = before < 0 or ends[before] <= lines[bisect_right(lines, start) - 1]
        yield Markup(start, end, before + 1 if opens_line else before)
