"""Has a reranker reorder the first hits of a search."""

from collections.abc import Sequence

import orjson

from app.services.backend import Backend
from app.services.search.hits import HitReader
from app.services.search.indexes import View, scheme_of
from app.storage.documents import Content
from syntagma.core.algorithm import Task
from syntagma.core.work import expect
from syntagma.tasks.reranking.fusion import fuse
from syntagma.tasks.reranking.reranker import QUERY_CUT, Reranker
from syntagma.tasks.search.results import RescoredResults, Results

_MOST_ASSUMED_WORDS = 1000


class Reranking:
    """Serves the queries of one request."""

    def __init__(self, backend: Backend, view: View, model: str, depth: int) -> None:
        version = backend.models.resolve(model, (Task.RERANKER,))
        self.model = version.model
        self._reranker: Reranker = backend.models.load(version)
        self._scheme = scheme_of(view.collection)
        self._depth = depth
        lengths = view.index.mean_lengths if self._scheme else [view.index.mean_length]
        self._mean_words = int(sum(lengths))

    def least_cost(self, queries: Sequence[str], hits: int) -> float:
        """Before the hits are known, each is taken for half of an average document."""
        text = ["word " * min(self._mean_words // 2, _MOST_ASSUMED_WORDS)]
        return min(self._depth, hits) * sum(self._reranker.cost_with(own, text) for own in queries)

    def reorder(
        self, query: str, results: Results, reader: HitReader, warnings: list[str]
    ) -> Results:
        first = results.best(self._depth)
        if not len(first.rows):
            return results
        texts = [*map(self._text, reader.contents(first.rows))]
        expect(self._reranker.cost_with(query, texts))
        if self._reranker.truncates(query):
            warnings.append(QUERY_CUT)
        logits = self._reranker.logits(query, texts)
        return RescoredResults(results, first, fuse(first.scores, logits))

    def _text(self, content: Content) -> str:
        fields = self._scheme.metadata_texts(orjson.loads(content.metadata)) if self._scheme else []
        return "\n".join([*filter(None, fields), content.text or ""])
