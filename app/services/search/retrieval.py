"""Finds a query's results in a collection, by the version of the terms that it has."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from app.services.search.contents import passages_of
from app.services.search.hits import FindSpan
from app.services.search.indexes import View, scheme_of
from app.services.search.options import SearchOptions
from app.storage.documents import Stored
from syntagma.core.arrays import Ints
from syntagma.core.work import PIECE_SIZE, batched, checked, count_words
from syntagma.numeric.fixed_point import centroid, quantize
from syntagma.tasks.search.finding import Finder
from syntagma.tasks.search.highlight import ClauseHighlighter, Highlighter
from syntagma.tasks.search.matching import Leniency, Matches, Plan, plan
from syntagma.tasks.search.ranking import Mode, Query
from syntagma.tasks.search.results import Results
from syntagma.tasks.similarity.encoder import Encoder
from syntagma.text.analyzer import analyzer_for

_PLANS_AT_ONCE = 50
_SECONDS_A_WORD = 1e-6
_SECONDS_A_COSINE = 2e-8
_SECONDS_AN_ESTIMATE = 3e-9

_BLANK = "The query has nothing to search for."
_TRUNCATED = "The query is longer than the encoder reads, so its vector is that of its {}."
_NO_PREFIXES = (
    "`prefix` has no effect, because this collection has the terms of release 0.1.0. "
    "POST /v1/collections/{}/reindex gives it the latest."
)


class Retrieved(NamedTuple):
    text: str
    results: Results
    find_span: FindSpan | None  # None: no passages are wanted
    warnings: list[str]
    vector: Ints  # the query's; zero in a keyword search


class Retriever:
    def __init__(self, encoder: Encoder, view: View, options: SearchOptions) -> None:
        self._encoder = encoder
        self._view = view
        self._options = options
        self._scheme = scheme_of(view.collection)
        self._reads_words = self._scheme is not None and options.mode is not Mode.SEMANTIC
        self._allowed = view.index.passing(options.conditions())
        self._finder = Finder(view.index, self._allowed, exact=options.exact)
        self.exact = self._finder.exact
        self.rows = int(np.count_nonzero(self._allowed))

    def cost(self, inputs: Sequence[str]) -> float:
        reading = _SECONDS_A_WORD * count_words(inputs) if self._reads_words else 0
        if self._options.mode is Mode.KEYWORD:
            return reading
        each = self.rows * (_SECONDS_A_COSINE if self.exact else _SECONDS_AN_ESTIMATE)
        return reading + self._encoder.cost(inputs) + len(inputs) * each

    def for_texts(self, texts: Sequence[str]) -> Iterator[Retrieved]:
        """Plans many at a time, because scoring empties the processor's caches."""
        options = self._options
        # Where meaning is searched too, "couch" should find a sofa before a coach.
        leniency = Leniency(options.prefix, options.typos, options.mode is Mode.KEYWORD)
        for some in batched(texts, PIECE_SIZE, len, _PLANS_AT_ONCE):
            plans = [self._plan(text, leniency) for text in checked(some)]
            yield from map(self._for_text, some, plans)

    def _for_text(self, text: str, planned: Plan | None) -> Retrieved:
        options, warnings = self._options, []
        matches = planned.matches() if planned else None
        vector: Ints = np.zeros(self._encoder.dimensions, np.int16)
        if options.mode is not Mode.KEYWORD:
            meant = _respelt(text, matches.respellings) if matches else text
            vector = quantize(self._encoder.encode([meant])[0])
            if any(self._encoder.truncates([meant])):
                warnings.append(
                    _TRUNCATED.format("end" if self._encoder.keeps_end else "beginning")
                )
        if options.prefix and self._scheme is None:
            warnings.append(_NO_PREFIXES.format(self._view.collection.name))
        return self._retrieve(text, matches, vector, self._finder, warnings)

    def for_document(self, stored: Stored) -> Retrieved:
        index, text = self._view.index, stored.content.text or ""
        others = self._allowed.copy()
        others[index.row_of(stored.sequence)] = False
        vector = centroid(passages_of(stored.content).vectors)
        planned = self._plan(text, Leniency(typos=False))
        matches = planned.matches() if planned else None
        return self._retrieve(text, matches, vector, Finder(index, others, exact=self.exact), [])

    def _plan(self, text: str, leniency: Leniency) -> Plan | None:
        """None for version 1 of the terms."""
        if self._scheme is None:
            return None
        words = text if self._reads_words else ""
        return plan(self._view.index, self._scheme, words, leniency)

    def _retrieve(
        self, text: str, matches: Matches | None, vector: Ints, finder: Finder, warnings: list[str]
    ) -> Retrieved:
        options, language = self._options, self._view.collection.language
        find_span: FindSpan | None = None
        if matches is None:
            analyzer = analyzer_for(language)
            query = Query(analyzer.query(text), vector)
            depth = max(options.offset + options.k, options.rerank_depth if options.rerank else 0)
            results = finder.find_as_released(query, options.mode, depth)
            has_terms = bool(query.terms)
            if options.passage:
                find_span = Highlighter(self._encoder, analyzer, query, options.mode).best_span
        else:
            results, clauses = finder.find(matches, vector, options.mode), matches.clauses
            has_terms = bool(text.strip() if options.mode is Mode.SEMANTIC else clauses)
            if options.passage:
                find_span = ClauseHighlighter(
                    self._encoder, language, clauses, vector, options.mode
                ).best_span
        is_blank = not has_terms and not vector.any()
        return Retrieved(text, results, find_span, [_BLANK] if is_blank else warnings, vector)


def _respelt(text: str, respellings: Sequence[tuple[str, str]]) -> str:
    """An encoder makes little of "keybord" or "kett", so it reads the word that was guessed."""
    for typed, guessed in respellings:
        text = re.sub(rf"(?<![^\W_]){re.escape(typed)}(?![^\W_])", guessed, text, flags=re.I)
    return text
