"""Both versions of Cohere's own client."""

import pytest

from tests.support import problem, results

cohere = pytest.importorskip("cohere")

QUERY = "When does the shop open?"
TEXTS = ["Kites need wind.", "The shop opens at nine.", " ", "The shop\0 sells kites."]


@pytest.fixture(params=["Client", "ClientV2"])
def rerank(request, url):
    with getattr(cohere, request.param)("none", base_url=url) as theirs:
        yield lambda **fields: theirs.rerank(**{"model": "en-reranker", "query": QUERY, **fields})


def test_the_results_are_our_scores_best_first(client, rerank):
    scores = [own["score"] for own in results(client, "rerank", query=QUERY, texts=TEXTS)]
    reply = rerank(documents=TEXTS, top_n=3)
    assert [(own.index, own.relevance_score) for own in reply.results] == [
        (index, scores[index]) for index in (1, 3, 0)
    ]
    assert "blank" in reply.meta.warnings[0]
    assert len(rerank(documents=TEXTS).results) == 4


def test_version_one_reads_objects_and_returns_documents(url):
    documents = [{"text": "Refunds", "body": TEXTS[1]}, {"text": "Shop hours", "body": TEXTS[0]}]
    with cohere.Client("none", base_url=url) as theirs:

        def best(documents, **fields):
            reply = theirs.rerank(query=QUERY, documents=documents, return_documents=True, **fields)
            return reply.results[0].document.text

        assert best(TEXTS) == TEXTS[1]
        assert best(documents) == "Shop hours"
        assert best(documents, rank_fields=["body"]) == "Refunds"


def test_the_client_shows_an_error_s_cause(rerank):
    with pytest.raises(cohere.NotFoundError) as raised:
        rerank(documents=TEXTS, model="rerank-v3.5")
    assert "is en-reranker" in raised.value.body["message"]


@pytest.mark.parametrize(
    ("fields", "named"),
    [
        ({"documents": [{"title": "a"}]}, "documents[0] has no text"),
        ({"documents": ["a"], "texts": ["a"]}, "texts: there is no such field"),
        ({"documents": ["a"], "top_n": 0}, "top_n"),
    ],
)
def test_bad_requests(client, fields, named):
    assert (
        named in problem(client.post("/v1/rerank", json={"query": "a", **fields}), 422)["message"]
    )


def test_the_reply_has_the_request_s_id(client):
    reply = client.post("/v2/rerank", json={"query": "kites", "documents": ["A kite."]})
    assert reply.json()["id"] == reply.headers["x-request-id"]
