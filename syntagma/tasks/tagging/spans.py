"""Spans written as one tag a word: IOB1, IOB2, BIOES and BILOU."""

import re
from collections.abc import Collection, Iterable, Sequence
from enum import StrEnum
from typing import NamedTuple

OUTSIDE = "O"

_SPAN_TAG = re.compile(r"O|[BIESLU](-.+)?", re.DOTALL)


class LabelledSpan(NamedTuple):
    first: int
    end: int  # the index after its last word
    label: str


class Scheme(StrEnum):
    IOB2 = "iob2"
    BIOES = "bioes"
    BILOU = "bilou"


# For a span's first, middle and last words, and for a span of one word.
PREFIXES = {Scheme.IOB2: "BIIB", Scheme.BIOES: "BIES", Scheme.BILOU: "BILU"}


def is_span_tag(tag: str) -> bool:
    return _SPAN_TAG.fullmatch(tag) is not None


def detect_scheme(tags: Collection[str]) -> Scheme | None:
    """The scheme to write these tags in, or None if they mark no spans. IOB1 becomes IOB2."""
    prefixes = {tag[:1] for tag in tags}
    labelled = any(len(tag) > 1 for tag in tags)
    if not all(map(is_span_tag, tags)) or not (labelled or {"B", OUTSIDE} <= prefixes):
        return None
    if prefixes & {"E", "S"}:
        return Scheme.BIOES
    return Scheme.BILOU if prefixes & {"L", "U"} else Scheme.IOB2


def read_spans(tags: Sequence[str]) -> list[LabelledSpan]:
    """Read any scheme. As in the CoNLL scorer, a tag that continues nothing starts a span."""
    spans: list[LabelledSpan] = []
    open_label = None
    for index, tag in enumerate(tags):
        prefix, label = tag[0], tag[2:]
        if prefix in "IEL" and label == open_label:
            spans[-1] = LabelledSpan(spans[-1].first, index + 1, label)
        elif tag != OUTSIDE:
            spans.append(LabelledSpan(index, index + 1, label))
        open_label = label if prefix in "BI" else None
    return spans


def write_spans(spans: Iterable[LabelledSpan], length: int, scheme: Scheme) -> list[str]:
    begin, middle, last, single = tuple(PREFIXES[scheme])
    tags = [OUTSIDE] * length
    for first, end, label in spans:
        prefixes = single if end - first == 1 else begin + middle * (end - first - 2) + last
        tags[first:end] = [span_tag(prefix, label) for prefix in prefixes]
    return tags


def convert(tags: Sequence[str], scheme: Scheme) -> list[str]:
    return write_spans(read_spans(tags), len(tags), scheme)


def span_tag(prefix: str, label: str) -> str:
    return f"{prefix}-{label}" if label else prefix


def may_follow(before: str, after: str, scheme: Scheme) -> bool:
    """Whether two neighbouring tags are well-formed. A sentence's edges count as outside."""
    is_open, continues = before[0] in "BI", after[0] in "IEL"
    if continues:
        return is_open and before[2:] == after[2:]
    return scheme is Scheme.IOB2 or not is_open
