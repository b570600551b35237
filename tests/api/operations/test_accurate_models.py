"""The four accurate models, through the routes and options that the fast ones have."""

import numpy as np
import pytest

from tests.support import problem, results

SENTIMENT, ENTITIES = "en-sentiment-accurate", "en-entities-accurate"
PARSER, ENCODER = "en-parser-accurate", "en-encoder-accurate"
LONG = "The committee met on the second floor and went through the agenda. " * 60


def one(client, route, model, text, **options):
    return results(client, route, model=model, texts=[text], **options)[0]


def names(client, text, **options):
    found = one(client, "entities", ENTITIES, text, **options)["entities"]
    return [(entity["text"], entity["label"]) for entity in found]


@pytest.mark.parametrize(
    ("route", "model"),
    [("sentiment", SENTIMENT), ("entities", ENTITIES), ("parse", PARSER), ("embed", ENCODER)],
)
def test_a_result_does_not_depend_on_its_batch(client, route, model):
    texts = ["Jordan is hot in May.", "", "Jordan sent me a lovely card 😀", LONG, "\u200b", "好"]
    together = results(client, route, model=model, texts=texts)
    assert together == [one(client, route, model, text) for text in texts]


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("The toaster won't switch on.", "negative"),
        ("Hi, thanks for your reply. The toaster won't switch on. Many thanks!", "negative"),
        ("My order arrived two days early.", "positive"),
        ("Please send a copy of last month's invoice.", "neutral"),
        ("Hello! Please send a copy of last month's invoice. Thank you so much!", "neutral"),
        (" ", "neutral"),
    ],
)
def test_facts_count_and_courtesy_does_not(client, text, label):
    assert one(client, "sentiment", SENTIMENT, text)["label"] == label


def test_sentiment_explains_itself_and_judges_each_sentence(client):
    text = "The hotel is on Elm Street. Our room was filthy."
    result = one(client, "sentiment", SENTIMENT, text, explain=True, by_sentence=True)
    assert "filthy" in result["evidence"][0]["text"]
    assert [sentence["label"] for sentence in result["sentences"]] == ["neutral", "negative"]


def test_each_aspect_gets_a_label_or_is_not_mentioned(client):
    text = "The pizza was delicious, but the service was painfully slow."
    result = one(client, "sentiment", SENTIMENT, text, aspects=["food", " Service ", "battery"])
    food, service, battery = result["aspects"]
    assert (food["aspect"], food["mentioned"], food["label"]) == ("food", True, "positive")
    assert (service["aspect"], service["label"]) == ("Service", "negative")
    assert sum(service["scores"].values()) == pytest.approx(1)
    assert battery.pop("mention_score") < 0.5
    assert battery == {
        "aspect": "battery",
        "mentioned": False,
        **dict.fromkeys(("label", "scores", "polarity")),
    }


def test_an_aspect_is_found_at_the_end_of_a_long_text_and_never_in_a_blank_one(client):
    texts = [LONG + "The coffee was disgusting.", ""]
    found = results(client, "sentiment", model=SENTIMENT, texts=texts, aspects=["coffee"])
    assert [result["aspects"][0]["label"] for result in found] == ["negative", None]


def test_aspects_need_a_model_that_has_learnt_them(client):
    reply = client.post("/v1/sentiment", json={"texts": ["Good food."], "aspects": ["food"]})
    refusal = problem(reply, 422)
    assert refusal["code"] == "no_aspects"
    assert SENTIMENT in refusal["detail"]


@pytest.mark.parametrize("aspects", [[" "], ["x" * 81], ["food"] * 33, "food"])
def test_bad_aspects_are_refused(client, aspects):
    body = {"model": SENTIMENT, "texts": ["Good food."], "aspects": aspects}
    reply = client.post("/v1/sentiment", json=body)
    assert "aspects" in problem(reply, 422)["detail"]


@pytest.mark.parametrize(
    ("text", "name", "label"),
    [
        ("Boeing announced a new product on Monday.", "Boeing", "ORG"),
        ("She has worked at Vodafone since March.", "Vodafone", "ORG"),
        ("analysts at Goldman Sachs", "Goldman Sachs", "ORG"),
        ("I dropped my iPhone in the sink.", "iPhone", "PRODUCT"),
    ],
)
def test_companies_and_products(client, text, name, label):
    assert names(client, text) == [(name, label)]


def test_a_name_keeps_its_label_throughout_a_text(client):
    text = "Shares in Halden rose after the company raised its forecast. Nobody likes Halden."
    assert names(client, text) == [("Halden", "ORG")] * 2


@pytest.mark.parametrize("decoder", ["chu_liu_edmonds", "eisner"])
def test_the_parser_gives_trees_lemmas_and_tags(client, decoder):
    text = "The children flew kites."
    (sentence,) = one(client, "parse", PARSER, text, decoder=decoder)["sentences"]
    assert [token["head"] for token in sentence["tokens"]] == [2, 3, 0, 3, 3]
    assert [token["lemma"] for token in sentence["tokens"][1::2]] == ["child", "kite"]
    (tagged,) = one(client, "tag", PARSER, text)["sentences"]
    assert [token["tag"] for token in tagged["tokens"]] == ["DET", "NOUN", "VERB", "NOUN", "PUNCT"]


def test_meaning_counts_for_more_than_shared_words(client):
    texts = ["How do I reset my password?", "I forgot my login details.", "How do I reset my oven?"]
    found = results(client, "embed", model=ENCODER, texts=texts)
    query, same, other = (np.array(result["vector"]) for result in found)
    assert query @ same > query @ other
