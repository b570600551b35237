from itertools import product

import pytest

from syntagma.bundled import load_bundled
from syntagma.core.corpus import Corpus, DatasetKind, LabelledText
from syntagma.core.errors import InvalidInputError
from syntagma.tasks.sentiment.aspects import names_aspect, read_aspect
from syntagma.tasks.sentiment.companion import Companion
from syntagma.tasks.sentiment.emoji import name_emoji
from syntagma.tasks.sentiment.transformer import TRANSFORMER_SENTIMENT
from tests.neural.transformer.tiny import tiny_base, train_on_tiny

LABELS = {"bad": "negative", "in oslo": "neutral", "good": "positive"}
SAID = list(product(("food", "service"), ("is", "was"), LABELS))


def labelled(rows):
    return Corpus(DatasetKind.LABELLED, [LabelledText(text, labels) for text, labels in rows])


TEXTS = labelled((f"the {thing} {verb} {word}", (LABELS[word],)) for thing, verb, word in SAID)
ASPECTS = labelled(
    (f"the {thing} {verb} {word}", (f"{thing}={LABELS[word]}", "cat=absent"))
    for thing, verb, word in SAID
)


def test_it_learns_texts_and_aspects(tmp_path):
    pytest.importorskip("torch")
    model, report = train_on_tiny(
        TRANSFORMER_SENTIMENT, TEXTS, tmp_path, dev=TEXTS, datasets={"aspects": ASPECTS}
    )
    assert report.metrics["rows"] == {"dataset": 12}
    texts = ["a food is bad", " ", "a service was good"]
    assert model.scores(texts).argmax(axis=1).tolist() == [0, 1, 2]
    food, cat = (model.judge_aspect("the food was bad", name) for name in ("Food", "cat"))
    assert (food.mention, food.scores.argmax()) == (1, 0)
    assert cat.mention < 0.2


def test_a_companion_adds_what_the_transformer_never_saw(tmp_path):
    pytest.importorskip("torch")
    texts = ["It was dreadful and I hated it.", "It was wonderful and I loved it."]
    dev = labelled(zip(texts * 20, [("negative",), ("positive",)] * 20, strict=True))
    needs = {"companion": load_bundled("en-sentiment")}
    model, _ = train_on_tiny(TRANSFORMER_SENTIMENT, TEXTS, tmp_path, dev=dev, needs=needs, epochs=1)
    scores = model.scores(["A horrible, boring mess.", "A lovely, charming delight."])
    assert scores.argmax(axis=1).tolist() == [0, 2]


def test_a_companion_needs_labels_of_polarity():
    with pytest.raises(InvalidInputError, match="the dataset are 'ham', 'spam'"):
        Companion(load_bundled("en-sentiment"), ["ham", "spam"])


def test_an_aspect_label_needs_a_verdict(tmp_path):
    pytest.importorskip("torch")
    datasets = {"aspects": labelled([("good food", ("food",))])}
    with pytest.raises(InvalidInputError, match="not like 'battery=negative'"):
        train_on_tiny(TRANSFORMER_SENTIMENT, TEXTS, tmp_path, datasets=datasets)


@pytest.mark.parametrize(
    ("text", "aspect", "is_named"),
    [
        ("The Battery\nlife is fine", "battery life", True),
        ("Both screens broke", "screen", True),
        ("A priceless view", "price", False),
        ("I like C++ (mostly)", "c++", True),
    ],
)
def test_an_aspect_is_named_by_whole_words(text, aspect, is_named):
    assert names_aspect(read_aspect(tiny_base().pieces, text, aspect)) is is_named


def test_emoji_become_their_names():
    assert name_emoji("late😡😡 👍🏽").split() == [
        "late",
        "(pouting",
        "face)",
        "(thumbs",
        "up",
        "sign)",
    ]
