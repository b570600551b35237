"""A dataset's row as training needs it: words, and mentions that each have a head word."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from itertools import accumulate
from typing import Self

from syntagma.core.span_rows import SpanRow
from syntagma.core.work import batched
from syntagma.tasks.coreference.heads import Arcs
from syntagma.tasks.coreference.resolver import Cluster, Mention, Sentences, of_bounded_length
from syntagma.tasks.coreference.rows import CoreferenceRow, PronounRow
from syntagma.tasks.parsing.parser import DependencyParser
from syntagma.text.segmentation import Segmentation, Tokenizer


class Coverage(Enum):
    ALL = auto()
    SOME_ENTITIES = auto()  # each with all its mentions
    ONE_PRONOUN = auto()  # the first mention of the first cluster, against the other mentions


@dataclass(frozen=True, slots=True)
class AnnotatedText:
    sentences: Sentences
    clusters: list[Cluster]
    coverage: Coverage

    def passages(self, most_words: int) -> Iterator[Self]:
        """Runs of sentences of about equal length, each with the mentions that lie in it."""
        words = sum(map(len, self.sentences))
        if words <= most_words:
            yield self
            return
        parts = list(batched(self.sentences, -(-words // -(-words // most_words)), len))
        ends = list(accumulate(sum(map(len, part)) for part in parts))
        for part, first, end in zip(parts, [0, *ends], ends, strict=False):
            clusters = [
                [
                    Mention(own.start - first, own.end - first, own.head - first)
                    for own in cluster
                    if first <= own.start and own.end <= end
                ]
                for cluster in self.clusters
            ]
            yield replace(self, sentences=part, clusters=[own for own in clusters if own])


def annotate(
    row: CoreferenceRow | PronounRow, tokenizer: Tokenizer, parser: DependencyParser | None
) -> AnnotatedText:
    """Where the row gives no head, the parser finds it. Without a parser it is the last word."""
    spans, coverage = _marked_spans(row)
    segmentation = None
    if isinstance(row, CoreferenceRow) and row.sentences is not None:
        sentences = of_bounded_length(row.sentences)
    else:
        [segmentation] = tokenizer.segment([row.text or ""])
        sentences = of_bounded_length(segmentation.sentence_words())
    placed = [[_place(span, segmentation) for span in cluster] for cluster in spans]
    headless = any(head is None for cluster in placed for _, _, head in cluster)
    arcs = _parse(sentences, parser) if parser and headless else None

    def mention(start: int, end: int, head: int | None) -> Mention:
        if head is None:
            head = arcs.head_of(start, end) if arcs else end - 1
        return Mention(start, end, min(head, end - 1))

    clusters = [[mention(*own) for own in cluster if own[0] < own[1]] for cluster in placed]
    if coverage is Coverage.ONE_PRONOUN and sum(map(len, clusters)) < sum(map(len, spans)):
        clusters = []  # a span holds no word, so the question cannot be asked
    return AnnotatedText(sentences, [own for own in clusters if own], coverage)


def _marked_spans(row: CoreferenceRow | PronounRow) -> tuple[Sequence[Sequence[SpanRow]], Coverage]:
    if isinstance(row, CoreferenceRow):
        return row.clusters, Coverage.SOME_ENTITIES if row.partial else Coverage.ALL
    same = [name for name in (row.a, row.b) if name.corefers]
    others = [[name] for name in (row.a, row.b) if not name.corefers]
    return [[row.pronoun, *same], *others], Coverage.ONE_PRONOUN


def _place(span: SpanRow, segmentation: Segmentation | None) -> tuple[int, int, int | None]:
    """Its first word, its end and its head. A span of characters takes each word it touches."""
    head: int | None = getattr(span, "head", None)
    if segmentation is None:
        return span.start, span.end, head
    starts, ends = segmentation.starts, segmentation.ends
    if head is not None:
        head = int(ends.searchsorted(head, "right"))
    return int(ends.searchsorted(span.start, "right")), int(starts.searchsorted(span.end)), head


def _parse(sentences: Sentences, parser: DependencyParser) -> Arcs:
    return Arcs.join((parse.heads, parse.relations) for parse in parser.analyse(sentences))
