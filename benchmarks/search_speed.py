"""The keyword and vector indexes in process, beside bm25s, tantivy and usearch."""

import re
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import bm25s
import numpy as np
import Stemmer
import tantivy
from usearch.index import Index as Hnsw

from benchmarks import harness, search_corpus
from syntagma.bundled import load_bundled
from syntagma.numeric.fixed_point import quantize
from syntagma.tasks.search.index import Index
from syntagma.tasks.search.ranking import Ranker
from syntagma.tasks.search.segment import Change
from syntagma.text.analyzer import analyzer_for

DOCUMENTS = 100_000
QUERIES = 300
K = 10
ANALYZER = analyzer_for("en")


def build_index(texts: list[str], vectors: np.ndarray) -> Index:
    """In batches of 1,000, as requests would."""
    index = Index()
    for start in range(0, len(texts), 1000):
        batch = zip(
            texts[start : start + 1000], quantize(vectors[start : start + 1000]), strict=True
        )
        changes = [
            Change(sequence, sequence, text, {}, vector[None])
            for sequence, (text, vector) in enumerate(batch, start + 1)
        ]
        index = index.apply(changes, ANALYZER)
    return index


def bm25s_searches(texts: list[str]) -> dict[str, Callable[[list[str]], object]]:
    options = {"stopwords": "en", "stemmer": Stemmer.Stemmer("english"), "show_progress": False}
    tokens = bm25s.tokenize(texts, **options)

    def search(peer: bm25s.BM25, queries: list[str]) -> object:
        words = bm25s.tokenize(queries, return_ids=False, **options)
        return peer.retrieve(words, k=K, show_progress=False, n_threads=0)

    searches = {}
    for backend in ("numpy", "numba"):
        peer = bm25s.BM25(backend=backend)
        peer.index(tokens, show_progress=False)
        searches[f"bm25s, {backend} backend"] = partial(search, peer)
    return searches


def tantivy_search(texts: list[str]) -> Callable[[list[str]], object]:
    builder = tantivy.SchemaBuilder().add_text_field("text", tokenizer_name="en_stem")
    peer = tantivy.Index(builder.build())
    writer = peer.writer(num_threads=1)
    for text in texts:
        writer.add_document(tantivy.Document(text=text))
    writer.commit()
    writer.wait_merging_threads()
    peer.reload()
    searcher, stop_words = peer.searcher(), set(bm25s.stopwords.STOPWORDS_EN)

    def search(query: str) -> object:
        words = [word for word in re.findall(r"\w\w+", query.lower()) if word not in stop_words]
        return searcher.search(peer.parse_query(" ".join(words), ["text"]), K, count=False)

    return lambda queries: [search(query) for query in queries]


def keyword_table(index: Index, texts: list[str], queries: list[str]) -> None:
    ranker = Ranker(index, index.live)
    searches = {
        "Syntagma": lambda batch: [ranker.keyword(ANALYZER.query(query), K) for query in batch],
        **bm25s_searches(texts),
        "tantivy": tantivy_search(texts),
    }
    runs = {
        "one": {name: partial(_one_by_one, own, queries) for name, own in searches.items()},
        "all": {name: partial(own, queries) for name, own in searches.items()},
    }
    seconds = [harness.best_seconds(own, clock=time.process_time) for own in runs.values()]
    harness.record(
        "Search speed: keyword",
        f"Queries per CPU-second in process, analysis included: the top {K} of {DOCUMENTS:,} OANC "
        "sentences for unseen sentences. In brackets, Syntagma's speed as a multiple of that one.",
        ["Index", "One query a call", f"{QUERIES} a call"],
        [
            [name, *(f"{QUERIES / t[name]:,.0f} ({t[name] / t['Syntagma']:.1f}×)" for t in seconds)]
            for name in searches
        ],
    )


def vector_table(index: Index, seconds: float, vectors: np.ndarray, queries: np.ndarray) -> None:
    graph = Hnsw(ndim=vectors.shape[1], metric="cos", dtype="i8")
    _, graph_seconds = _timed(lambda: graph.add(np.arange(len(vectors)), vectors, threads=1))
    ranker, exact = Ranker(index, index.live), Ranker(index, index.live, exact=True)
    truth = [set(exact.semantic(query, K).rows) for query in quantize(queries)]

    def walk(breadth: int, query: np.ndarray) -> np.ndarray:
        graph.expansion_search = breadth
        return graph.search(query, K, threads=1).keys

    searches = {
        "Syntagma (building includes terms)": (
            seconds,
            lambda q: ranker.semantic(quantize(q), K).rows,
        ),
        "usearch HNSW, int8, expansion 64": (graph_seconds, partial(walk, 64)),
        "usearch HNSW, int8, expansion 256": (graph_seconds, partial(walk, 256)),
    }
    rows = []
    for name, (building, search) in searches.items():
        search(queries[0])
        found, taken = _timed(partial(list, map(search, queries)))
        recall = np.mean([len(own & set(rows)) / K for own, rows in zip(truth, found, strict=True)])
        rows.append(
            [name, f"{DOCUMENTS / building:,.0f}", f"{QUERIES / taken:,.0f}", f"{recall:.3f}"]
        )
    harness.record(
        "Search speed: vectors",
        f"In process, per CPU-second, on the vectors of {DOCUMENTS:,} OANC sentences.",
        ["Index", "Documents added", "Queries", "Recall@10"],
        rows,
    )


def _one_by_one(search: Callable[[list[str]], object], queries: list[str]) -> None:
    for query in queries:
        search([query])


def _timed(work: Callable[[], Any]) -> tuple[Any, float]:
    started = time.process_time()
    return work(), time.process_time() - started


def main() -> None:
    parser = harness.arguments(__doc__)
    parser.add_argument("--keyword-only", action="store_true", help="skip the slow HNSW build")
    arguments = parser.parse_args()
    texts = search_corpus.sentences(arguments.data, DOCUMENTS)
    queries = search_corpus.sentences(arguments.data, QUERIES, "test")
    encoder = load_bundled("en-encoder")
    vectors = encoder.encode(texts)
    with harness.one_core():
        index, seconds = _timed(partial(build_index, texts, vectors))
        keyword_table(index, texts, queries)
        if not arguments.keyword_only:
            vector_table(index, seconds, vectors, encoder.encode(queries))


if __name__ == "__main__":
    main()
