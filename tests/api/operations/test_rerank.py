"""`/v1/rerank` with the bundled model."""

import pytest

from tests.support import problem, results

FILLER = "The committee met on the second floor and went through the agenda. " * 60


def scores(client, query, *texts):
    return [own["score"] for own in results(client, "rerank", query=query, texts=texts)]


@pytest.mark.parametrize(
    ("query", "better", "worse"),
    [
        ("When was the bridge built?", "The bridge was built in 1932.", "The bridge is very long."),
        ("How do I get my money back?", "Refunds are paid in five days.", "Our back door is red."),
        ("wireless headphones", "Bluetooth earbuds with a case", "Wireless router with four ports"),
    ],
)
def test_an_answer_beats_a_text_that_only_shares_words(client, query, better, worse):
    high, low = scores(client, query, better, worse)
    assert 0 < low < high < 1


def test_a_long_text_is_read_to_its_end(client):
    answer = "The Sydney Harbour Bridge was opened in 1932."
    found, absent = scores(client, "When was the Sydney bridge opened?", FILLER + answer, FILLER)
    assert found > absent + 0.3


def test_typography_does_not_change_a_score(client):
    plain, typeset = "The office isn't open.", "The o\ufb03ce isn’t <b>open</b>."
    first, second = scores(client, "office hours", plain, typeset)
    assert first == second


def test_what_is_not_read_is_reported(client):
    long, blank = results(client, "rerank", query="kite " * 65, texts=["A kite rose.", " "])
    assert "query is longer" in long["warnings"][0]
    assert (blank["score"], "blank" in blank["warnings"][0]) == (0, True)
    assert results(client, "rerank", query="kite " * 64, texts=["A kite"])[0]["warnings"] == []


@pytest.mark.parametrize(
    ("fields", "named"),
    [
        ({}, "query: this is required"),
        ({"query": " "}, "query: is blank"),
        ({"query": "a", "model": "en-encoder"}, "reranker"),
    ],
)
def test_bad_requests(client, fields, named):
    assert (
        named in problem(client.post("/v1/rerank", json={"texts": ["a"], **fields}), 422)["detail"]
    )
