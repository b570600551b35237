import pytest

from tests.api.search.collection import Collection
from tests.support import ok, problem

MODES = ["hybrid", "keyword", "semantic"]


@pytest.fixture
def shelf(client):
    shelf = Collection(client)
    shelf.add({"kite": "red kite", "barn": "red barn"}, shelf="a")
    shelf.add({"lake": "blue lake"}, shelf="b")
    return shelf


def test_a_small_collection_gives_positive_scores_in_a_stable_order(shelf):
    hits = shelf.hits("red", mode="keyword", k=10)
    assert [hit["id"] for hit in hits] == ["kite", "barn"]
    assert hits[0]["score"] == hits[1]["score"] > 0
    assert hits[0].keys() == {"id", "score", "text", "metadata"}
    assert shelf.hits("walrus", mode="keyword") == []


@pytest.mark.parametrize("mode", ["hybrid", "semantic"])
def test_meaning_is_found_without_a_shared_word(shelf, mode):
    assert shelf.ids("a pond of water", mode=mode, k=1) == ["lake"]


@pytest.mark.parametrize("options", [{"k": 7}, {"offset": 1, "passage": True, "facets": ["a"]}])
def test_many_queries_are_answered_as_each_is_alone(client, options):
    shelf, options = Collection(client), {"mode": "keyword", **options}
    shelf.add({str(number): f"lamp K{number % 4} {'red ' * number}" for number in range(12)}, a=1)
    queries = ["lamp", "", "k3", "zebra", "red lamp", "lamp", "lampp"]
    alone = [ok(shelf.post("search", queries=[own], **options))["results"][0] for own in queries]
    assert ok(shelf.post("search", queries=queries * 17, **options))["results"] == alone * 17


def test_query_syntax_is_searched_as_words(shelf):
    shelf.add({"book": "The title of my C book"})
    assert shelf.ids('c++ AND (title:"x', mode="keyword") == ["book"]


@pytest.mark.parametrize("mode", MODES)
def test_blank_queries_and_empty_collections_give_no_hits(shelf, mode):
    (result,) = ok(shelf.post("search", queries=[" "], mode=mode))["results"]
    assert result["hits"] == []
    assert result["warnings"]
    assert Collection(shelf.client).hits("red", mode=mode) == []
    assert shelf.hits("red", mode=mode, filter=[{"field": "x", "op": "in", "value": []}]) == []
    assert ok(shelf.post("search", queries=[], mode=mode))["results"] == []


def test_a_selective_filter_loses_no_hits(client):
    shelf = Collection(client)
    shelf.add({str(number): "red kite" for number in range(900)}, rare=False)
    shelf.add(
        {"x": "a tax form, in red, of many pages", "y": "the kite of an accountant"}, rare=True
    )
    for mode in MODES:
        found = shelf.ids(
            "red kite", mode=mode, filter=[{"field": "rare", "op": "eq", "value": True}]
        )
        assert sorted(found) == ["x", "y"]


@pytest.mark.parametrize(
    ("op", "value"),
    [("in", "a"), ("eq", ["a"]), ("gt", None), ("lt", True), ("eq", {"a": 1}), ("like", "a")],
)
def test_meaningless_conditions_are_refused(shelf, op, value):
    response = shelf.post(
        "search", queries=["a"], filter=[{"field": "a", "op": op, "value": value}]
    )
    assert "filter[0]" in problem(response, 422)["detail"]


def test_requests_past_a_limit_are_refused(shelf):
    problem(shelf.post("search"), 422)
    problem(shelf.post("search", queries=["a"], k=0), 422)
    problem(shelf.post("search", queries=["a"] * 1001), 413)
    problem(shelf.post("search", queries=["a"] * 1000, k=1000), 413)


@pytest.mark.parametrize("mode", MODES)
def test_a_document_finds_others_like_it(shelf, mode):
    (result,) = ok(shelf.post("search", similar_to=["barn"], mode=mode, k=1))["results"]
    assert [hit["id"] for hit in result["hits"]] == ["kite"]
    problem(shelf.post("search", similar_to=["absent"], mode=mode), 404)


@pytest.mark.parametrize("mode", MODES)
def test_a_long_document_is_found_by_its_end_with_the_passage(shelf, mode):
    ending = "The violinist tuned her violin before the orchestra played a symphony. " * 3
    text = "Tea 🍵 was served to the clerks at noon. " * 2000 + "\n\n" + ending
    shelf.add({"long": text})
    (hit,) = shelf.hits("violin orchestra", mode=mode, k=1, passage=True, offset_unit="utf16")
    passage = hit["passage"]
    assert passage["text"] == ending.strip()
    units = text.encode("utf-16-le")[2 * passage["start"] : 2 * passage["end"]]
    assert units.decode("utf-16-le") == passage["text"]


def test_near_duplicates_are_grouped(shelf):
    shelf.add({"same": "Red kite", "near": "red kite.", "pond": "blue  lake", "e": "", "f": ""})

    def groups(**options):
        return [group["ids"] for group in ok(shelf.post("duplicates", **options))["groups"]]

    assert groups() == [["kite", "same", "near"], ["lake", "pond"]]
    assert groups(threshold=1, limit=1) == [["kite", "same"]]
    assert groups(filter=[{"field": "shelf", "op": "eq", "value": "a"}]) == []


def test_search_is_scored_against_judgements(shelf):
    queries = [{"text": "red", "relevant": {"barn": 1}}, {"text": "lake", "relevant": {"lake": 2}}]
    reply = ok(shelf.post("evaluate", queries=queries, mode="keyword"))
    assert [own["mrr"] for own in reply["results"]] == [0.5, 1]
    assert reply["metrics"]["map"] == 0.75
