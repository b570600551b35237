"""Paging, facets, thresholds, filters and reranking, beside brute force."""

import random as randomness
from types import SimpleNamespace

import numpy as np
import pytest

from app.services.support.loader import ModelLoader
from syntagma.tasks.reranking.reranker import Reranker
from tests.api.search.collection import Collection
from tests.support import ok, problem
from tests.tasks.search import twin

MODES = ["hybrid", "keyword", "semantic"]
VALUES = [*twin.VALUES, *twin.TIMES]
FIELDS = ["a", "b", "a.x", "absent"]
EXISTS = {"field": "a", "op": "exists"}


def random_shelf(client, random, count):
    documents = [
        {
            "id": str(n),
            "text": twin.random_text(random),
            "metadata": twin.random_metadata(random, VALUES),
        }
        for n in range(count)
    ]
    shelf = Collection(client)
    for batch in (documents[:-30], documents[-30:], documents[:20]):
        ok(shelf.post("documents", documents=batch))
    return shelf, {own["id"]: own for own in documents}


def result(shelf, query, **options):
    return ok(shelf.post("search", queries=[query], **options))["results"][0]


def joined(shelf, query, k, **options):
    hits = []
    while page := shelf.hits(query, k=k, offset=len(hits), **options):
        hits += page
    return hits


def test_pages_joined_equal_one_long_result(database_client):
    random = randomness.Random(0)
    shelf, _ = random_shelf(database_client, random, 400)
    for mode in MODES:
        for query in ("red kite", "vilin 7", "heavy sto"):
            options = {"mode": mode, "prefix": True, "filter": random.choice([[], [EXISTS]])}
            whole = result(shelf, query, k=1000, **options)
            scores = [hit["score"] for hit in whole["hits"]]
            assert scores == sorted(scores, reverse=True)
            assert whole["total"] == len(scores) > 20
            assert joined(shelf, query, random.randint(60, 150), **options) == whole["hits"]
            assert shelf.hits(query, k=3, offset=2, **options) == whole["hits"][2:5]


def test_filters_facets_and_thresholds_equal_brute_force(database_client):
    random = randomness.Random(1)
    shelf, documents = random_shelf(database_client, random, 150)
    wholes = {mode: shelf.hits("red kite", mode=mode, k=1000) for mode in MODES}
    for _ in range(80):
        mode, conditions = random.choice(MODES), twin.random_filter(random, VALUES)
        # A hybrid score is relative to the other documents that pass the filter.
        least = None if mode == "hybrid" and conditions else random.choice(wholes[mode])["score"]
        least = random.choice([None, least])
        expected = [
            hit["id"]
            for hit in wholes[mode]
            if twin.passes(hit["metadata"], conditions) and (least is None or hit["score"] >= least)
        ]
        options = {"mode": mode, "filter": conditions, "min_score": least}
        assert sorted(shelf.ids("red kite", k=1000, **options)) == sorted(expected), conditions
        found = result(shelf, "red kite", k=1, offset=3, facets=FIELDS, **options)
        assert found["total"] == len(expected)
        for field, shown in found["facets"].items():
            metadatas = [documents[name]["metadata"] for name in expected]
            assert twin.typed_counts(shown) == twin.facet(metadatas, field)
            counts = [own["count"] for own in shown]
            assert counts == sorted(counts, reverse=True)
        assert [*found["facets"]] == FIELDS


@pytest.fixture(scope="module")
def shelf(client):
    shelf = Collection(client)
    shelf.add({"kite": "red kite", "barn": "red barn"}, tags=["b", "c"])
    shelf.add({"lake": "red lake"}, tags=["c", "a"])
    return shelf


def test_a_facet_that_is_cut_short_says_so(shelf):
    found = result(shelf, "red", facets=["tags"], facet_limit=2)
    assert found["facets"] == {"tags": [{"value": "c", "count": 3}, {"value": "b", "count": 2}]}
    assert "3 values" in found["warnings"][0]
    assert result(shelf, " ", facets=["tags"])["facets"] == {"tags": []}


def nested(depth):
    return {"not": nested(depth - 1)} if depth else EXISTS


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"filter": [nested(9)]}, "8 deep"),
        ({"filter": [{"any": [EXISTS] * 51}] * 2}, "100 conditions"),
        ({"filter": [{"any": [{"all": []}] * 100}]}, "100 groups"),
        ({"filter": [{"any": [], "all": []}]}, "exactly one"),
        ({"filter": [{"not": None}]}, "exactly one"),
        ({"filter": [{"any": [{"field": "a", "op": "eq"}]}]}, "filter[0].any[0]: `eq` needs"),
        ({"filter": [{**EXISTS, "value": "yes"}]}, "true, false"),
        ({"facets": ["a" * 300]}, "facets[0]"),
        ({"offset": -1}, "offset"),
        ({"rerank": "en-encoder"}, "reranker"),
    ],
)
def test_a_faulty_option_is_refused_by_name(shelf, options, cause):
    assert cause in problem(shelf.post("search", queries=["red"], **options), 422)["detail"]


def test_a_filter_may_be_one_group_and_as_deep_as_the_limit(shelf):
    assert len(shelf.ids("red", filter=nested(7))) == 3
    assert shelf.ids("red", filter=[nested(8)]) == []


class PrefersLongTexts(Reranker):
    seconds_per_word = 1e-6

    def logits(self, query, texts):
        return np.array([len(text) for text in texts], np.float32)


@pytest.fixture
def reranker(monkeypatch):
    """Served as `by-length`, so that the new order is known."""
    reranker, version = PrefersLongTexts(), SimpleNamespace(model="by-length@1")
    resolve, load = ModelLoader.resolve, ModelLoader.load

    def resolve_ours(self, name, tasks=()):
        return version if name == "by-length" else resolve(self, name, tasks)

    monkeypatch.setattr(ModelLoader, "resolve", resolve_ours)
    monkeypatch.setattr(
        ModelLoader, "load", lambda self, own: reranker if own is version else load(self, own)
    )
    return reranker


@pytest.mark.parametrize("mode", MODES)
def test_reranking_reorders_the_first_hits_and_keeps_pages_whole(client, reranker, mode):
    shelf = Collection(client, fields={"title": 1})
    for number in range(9):
        shelf.add({str(number): "red kite"}, title="x" * number)
    options = {"mode": mode, "rerank": "by-length", "rerank_depth": 5}
    whole = shelf.hits("kite", **options)
    assert [hit["id"] for hit in whole] == [*"432105678"]
    assert joined(shelf, "kite", 2, **options) == whole
    assert shelf.hits("kite", min_score=whole[1]["score"], **options) == whole[:2]

    queries = [{"text": "kite", "relevant": {"4": 1}}]
    reply = ok(shelf.post("evaluate", queries=queries, **options))
    assert (reply["metrics"]["mrr"], reply["reranker"]) == (1, "by-length@1")
    reranker.seconds_per_word = 1000
    assert (
        problem(shelf.post("search", queries=["kite"], **options), 413)["code"] == "too_much_work"
    )


def test_the_bundled_reranker_prefers_an_answer_to_shared_words(client):
    shelf, query = Collection(client), "When was the bridge built?"
    shelf.add({"answer": "The bridge over the river was built in 1932.", "other": "A tall bridge."})
    shelf.add({"words": "Bridges built, bridges to build."})
    assert shelf.ids(query, mode="keyword")[0] == "words"
    assert shelf.ids(query, mode="keyword", rerank="en-reranker")[0] == "answer"
