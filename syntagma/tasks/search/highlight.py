"""Finds the part of a document that best matches a query."""

import re
from abc import ABC, abstractmethod
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from syntagma.core.arrays import Floats, Ints
from syntagma.numeric.fixed_point import ONE, quantize
from syntagma.tasks.search.bm25 import K1, idf
from syntagma.tasks.search.clauses import Clause
from syntagma.tasks.search.index import Index
from syntagma.tasks.search.keywords import Scheme
from syntagma.tasks.search.matching import lift, match_clauses
from syntagma.tasks.search.ranking import Mode, Query, fuse
from syntagma.tasks.search.segment import Change
from syntagma.tasks.similarity.encoder import Encoder
from syntagma.tasks.similarity.passages import Passages, encode_passages, split
from syntagma.text.analyzer import Analyzer

_LENGTH = 300  # characters, at most

# Spaces after which a word or a code goes on: "manu-\nfacturer", "RTX 4070".
_INNER_SPACE = re.compile(r"(?<=\w[-\u00ad\u2010])[ \t]*\r?\n[ \t]*|(?<=\w)\s(?=\d)|(?<=\d) (?=\w)")
_REST_OF_WORD = re.compile(r"(?<=\S)\S{0,64}\s")

_Span = tuple[int, int]


class _Chooser(ABC):
    def __init__(self, encoder: Encoder, vector: Ints, mode: Mode) -> None:
        self._encoder = encoder
        self._vector = vector
        self._mode = mode

    def best_span(self, text: str, passages: Passages, breaks: Sequence[int] = ()) -> _Span:
        """Choose among the indexed passages, then among the shorter pieces of the winner.

        The span crosses none of the `breaks`, which ascend.
        """
        spans = self._passage_spans(text, passages.bounds)
        start, end = self._best(text, spans, passages.vectors)
        inner = breaks[bisect_right(breaks, start) : bisect_left(breaks, end)]
        if end - start > _LENGTH or inner:
            parts = [own for own in pairwise([start, *inner, end]) if text[slice(*own)].strip()]
            start, end = self._best(text, *self._pieces(text, parts or [(start, end)]))
        span = text[start:end].lstrip()
        start = end - len(span)
        return start, start + len(span.rstrip())

    def _passage_spans(self, text: str, bounds: Sequence[int]) -> list[_Span]:
        return [*pairwise(bounds)]

    @abstractmethod
    def _pieces(self, text: str, parts: list[_Span]) -> tuple[list[_Span], Ints]:
        """Spans that are short enough to show, and their vectors."""

    @abstractmethod
    def _scores(self, texts: Sequence[str], cosines: Floats) -> Floats:
        """In keyword or hybrid mode."""

    def _best(self, text: str, spans: list[_Span], vectors: Ints) -> _Span:
        if len(spans) == 1:
            return spans[0]
        scores: Floats = vectors @ (self._vector / ONE**2)
        if self._mode is not Mode.SEMANTIC:
            scores = self._scores([text[start:end] for start, end in spans], scores)
        return spans[int(np.argmax(scores))]


class ClauseHighlighter(_Chooser):
    """For version 2 of the terms. It indexes the pieces, so they match just as documents do."""

    def __init__(
        self, encoder: Encoder, language: str, clauses: Sequence[Clause], vector: Ints, mode: Mode
    ) -> None:
        super().__init__(encoder, vector, mode)
        self._scheme = Scheme(language)
        self._clauses = clauses

    def _passage_spans(self, text: str, bounds: Sequence[int]) -> list[_Span]:
        """A passage that ends inside a word or a code is read on to its end."""
        if len(bounds) == 2:
            return [*pairwise(bounds)]
        glued = _glued(text) + " "
        rests = ((end, _REST_OF_WORD.match(glued, end)) for end in bounds[1:])
        ends = [min(rest.end(), len(text)) if rest else end for end, rest in rests]
        return [*zip(bounds, ends, strict=False)]

    def _pieces(self, text: str, parts: list[_Span]) -> tuple[list[_Span], Ints]:
        spans = [
            (start + first, start + last)
            for start, end in parts
            for first, last in pairwise(split(_glued(text[start:end]), _LENGTH))
        ]
        if self._mode is Mode.KEYWORD:
            return spans, np.zeros((len(spans), len(self._vector)), np.int16)
        return spans, quantize(self._encoder.encode([text[start:end] for start, end in spans]))

    def _scores(self, texts: Sequence[str], cosines: Floats) -> Floats:
        if not self._clauses:
            return cosines
        no_vector = np.zeros((1, 1), np.int16)
        changes = [Change(row, row, text, {}, no_vector) for row, text in enumerate(texts, 1)]
        matches = match_clauses(Index().apply(changes, self._scheme), self._scheme, self._clauses)
        if self._mode is Mode.KEYWORD:
            return matches.scores
        scores = fuse(matches.scores, cosines)
        lift(scores, matches.graded, matches.grades)
        return scores


def _glued(text: str) -> str:
    """The same length, without the spaces at which it should not be cut."""
    return _INNER_SPACE.sub(lambda space: "_" * len(space[0]), text)


class Highlighter(_Chooser):
    """For version 1 of the terms."""

    def __init__(self, encoder: Encoder, analyzer: Analyzer, query: Query, mode: Mode) -> None:
        super().__init__(encoder, query.vector, mode)
        self._analyzer = analyzer
        self._query = query

    def _pieces(self, text: str, parts: list[_Span]) -> tuple[list[_Span], Ints]:
        encoded = encode_passages(self._encoder, [text[slice(*own)] for own in parts], _LENGTH)
        spans = [
            (start + first, start + last)
            for (start, _), passages in zip(parts, encoded, strict=True)
            for first, last in pairwise(passages.bounds)
        ]
        return spans, np.concatenate([passages.vectors for passages in encoded])

    def _scores(self, texts: Sequence[str], cosines: Floats) -> Floats:
        keyword = self._keyword_scores(texts)
        return keyword if self._mode is Mode.KEYWORD else fuse(keyword, cosines)

    def _keyword_scores(self, texts: Sequence[str]) -> Floats:
        """BM25 with the passages, which are of similar length, as the collection."""
        wanted = self._query.terms
        matches = [Counter(filter(wanted.__contains__, self._analyzer.terms(own))) for own in texts]
        spread = Counter(term for own in matches for term in own)
        weights = dict(zip(spread, idf(len(texts), np.array([*spread.values()])), strict=True))
        return np.array(
            [sum(weights[term] * n / (n + K1) for term, n in own.items()) for own in matches], float
        )
