"""Ranking quality through HTTP, beside bm25s, with metrics checked by pytrec_eval."""

from collections import defaultdict
from pathlib import Path
from statistics import fmean

import bm25s
import httpx
import pytrec_eval
import Stemmer

from benchmarks import harness
from benchmarks.similarity import ENCODERS
from syntagma.core.corpus import DatasetKind
from syntagma.formats.reader import read_corpus
from tests.api.search.collection import Collection
from tests.support import ok

K = 10
DEFAULT_ENCODER, RERANKER = "en-encoder", "en-reranker"
TREC_NAMES = {
    "ndcg": "ndcg_cut_10",
    "map": "map_cut_10",
    "mrr": "recip_rank",
    "recall": "recall_10",
}

_CHECKED_RERANKINGS = 3  # queries; each takes seconds


class JudgedQueries:
    def __init__(self, texts: dict[str, str], queries: Path, judgements: Path) -> None:
        self.texts = texts
        self.queries = {query["id"]: query["text"] for query in harness.json_rows(queries)}
        self.grades: dict[str, dict[str, int]] = defaultdict(dict)
        for line in judgements.read_text("utf-8").splitlines():
            query, _, document, grade = line.split()
            self.grades[query][document] = int(grade)

    def trec_scores(self, rankings: list[list[str]]) -> list[dict[str, float]]:
        run = {
            query: {document: -float(rank) for rank, document in enumerate(ranking)}
            for query, ranking in zip(self.queries, rankings, strict=True)
        }
        scores = pytrec_eval.RelevanceEvaluator(self.grades, set(TREC_NAMES.values())).evaluate(run)
        return [{ours: scores[query][trec] for ours, trec in TREC_NAMES.items()} for query in run]

    def service_rows(self, client: httpx.Client, model: str) -> list[list[str]]:
        collection, documents = Collection(client, model=model), list(self.texts.items())
        for start in range(0, len(documents), 500):
            collection.add(dict(documents[start : start + 500]))
        rows = [
            _row(
                f"Syntagma {mode}, {model}", self._scores(collection, len(self.queries), mode=mode)
            )
            for mode in ("keyword", "semantic", "hybrid")
        ]
        if model == DEFAULT_ENCODER:
            reranked = self._scores(collection, _CHECKED_RERANKINGS, rerank=RERANKER)
            rows.append(_row(f"Syntagma hybrid, {model}, then {RERANKER}", reranked))
        return rows

    def _scores(
        self, collection: Collection, checked: int, **options: str
    ) -> list[dict[str, float]]:
        """`/evaluate` must agree on the first `checked` queries."""
        found = ok(collection.post("search", queries=[*self.queries.values()], k=K, **options))
        scores = self.trec_scores([[hit["id"] for hit in own["hits"]] for own in found["results"]])
        judged = [
            {"text": text, "relevant": self.grades[key]} for key, text in self.queries.items()
        ]
        reported = ok(collection.post("evaluate", queries=judged[:checked], k=K, **options))
        for ours, theirs in zip(reported["results"], scores[:checked], strict=True):
            if any(abs(ours[name] - theirs[name]) > 1e-9 for name in TREC_NAMES):
                raise SystemExit(f"/evaluate gave {ours}, but pytrec_eval gave {theirs}")
        return scores

    def bm25s_row(self) -> list[str]:
        options = {"stopwords": "en", "stemmer": Stemmer.Stemmer("english"), "show_progress": False}
        peer = bm25s.BM25()
        peer.index(bm25s.tokenize([*self.texts.values()], **options), show_progress=False)
        queries = bm25s.tokenize([*self.queries.values()], **options)
        found, _ = peer.retrieve(queries, corpus=[*self.texts], k=K, show_progress=False)
        return _row("bm25s, stop words and stemming", self.trec_scores(found.tolist()))


def read_cranfield(data: Path) -> JudgedQueries:
    folder = data / "similarity/cranfield"
    rows = read_corpus(folder / "corpus.jsonl.gz", DatasetKind.DOCUMENTS).rows
    texts = {row.id: row.text for row in rows}
    return JudgedQueries(texts, folder / "queries.jsonl", folder / "qrels.txt")


def read_scifact(data: Path) -> JudgedQueries:
    folder = data / "similarity/scifact"
    rows = harness.json_rows(folder / "corpus.jsonl.gz")
    texts = {row["id"]: f"{row['title']} {row['text']}" for row in rows}
    return JudgedQueries(texts, folder / "test-queries.jsonl.gz", folder / "test-qrels.txt")


def _row(label: str, scores: list[dict[str, float]]) -> list[str]:
    return [label, *(f"{fmean(own[name] for own in scores):.3f}" for name in TREC_NAMES)]


def _record(title: str, what: str, judged: JudgedQueries) -> None:
    with harness.server(request_max_seconds=3600) as server:
        rows = [row for model in ENCODERS for row in judged.service_rows(server.client, model)]
    # Keyword search does not use the encoder.
    rows = [rows[0], *(row for row in rows if "keyword" not in row[0])]
    harness.record(
        title,
        f"{what}, through HTTP, scored by pytrec_eval. "
        "The run fails unless the service's own `/evaluate` agrees on every score of every query, "
        f"or with reranking, of the first {_CHECKED_RERANKINGS}.",
        ["System", "nDCG@10", "MAP@10", "MRR@10", "Recall@10"],
        [*rows, judged.bm25s_row()],
    )


def main() -> None:
    data = harness.arguments(__doc__).parse_args().data
    what = "Cranfield's 225 queries over 1,400 abstracts"
    _record("Search quality", what, read_cranfield(data))
    what = "SciFact's 300 test claims over 5,183 abstracts, each with its title"
    _record("Search quality on SciFact", what, read_scifact(data))


if __name__ == "__main__":
    main()
