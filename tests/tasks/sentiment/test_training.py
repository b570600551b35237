import numpy as np
import pytest
from pydantic import ValidationError

from syntagma.bundled import load_bundled
from syntagma.core.algorithm import Training
from syntagma.core.artifact import Artifact, pack_strings
from syntagma.core.corpus import Corpus, DatasetKind, LabelledText
from syntagma.core.errors import InvalidArtifactError, InvalidInputError
from syntagma.tasks.sentiment.algorithms import SENTIMENT
from syntagma.tasks.sentiment.examples import Source, gather, split_sources
from syntagma.tasks.sentiment.params import SentimentParams

pytest.importorskip("torch")

TINY = [("a fine kettle", "Positive"), ("a leaky kettle", "negative"), ("a kettle", "neutral")]


def corpus(pairs):
    rows = [LabelledText(text, tuple(labels.split())) for text, labels in pairs]
    return Corpus(DatasetKind.LABELLED, rows)


def train(pairs, dev=None, **params):
    dependencies = {"encoder": load_bundled("en-encoder")}
    training = Training(corpus(pairs), dev and corpus(dev), dependencies)
    return SENTIMENT.train(training, SentimentParams(vocabulary_size=100, **params))


@pytest.fixture(scope="module")
def tiny():
    return train(TINY)


def test_three_rows_train_and_say_that_they_are_not_calibrated(tiny):
    model = SENTIMENT.load(tiny.artifact, {})
    best = model.scores([text for text, _ in TINY]).argmax(axis=1)
    assert [model.labels[index] for index in best] == [label for _, label in TINY]
    assert "not calibrated" in tiny.warnings[0]


def test_an_offset_moves_one_labels_logit_at_every_length(tiny):
    texts = ["a kettle", "a fine kettle " * 50]
    moved = SENTIMENT.load(train(TINY, offsets={"NEGATIVE": 2}).artifact, {}).logits(texts)
    shift = moved - SENTIMENT.load(tiny.artifact, {}).logits(texts)
    np.testing.assert_allclose(shift, [[2, 0, 0]] * 2, atol=1e-4)


def test_other_labels_train_too():
    pairs = [("awful", "1"), ("poor", "2"), ("good", "4"), ("perfect", "5")]
    model = SENTIMENT.load(train(pairs, dev=pairs).artifact, {})
    assert model.scores([text for text, _ in pairs]).argmax(axis=1).tolist() == [0, 1, 2, 3]


def test_a_dev_set_that_contradicts_the_model_makes_it_unsure(tiny):
    wrong = [("a fine kettle", "negative"), ("a leaky kettle", "positive")] * 100
    sure, unsure = (SENTIMENT.load(t.artifact, {}) for t in (tiny, train(TINY, dev=wrong)))
    assert unsure.scores(["a fine kettle"]).max() < 0.5 < sure.scores(["a fine kettle"]).max()


@pytest.mark.parametrize(
    ("pairs", "options", "message"),
    [
        ([("a", "positive"), ("b", "POSITIVE")], {}, "2 to 10 labels"),
        ([("a", "positive negative"), ("b", "negative")], {}, "one label for each text"),
        ([("", "positive"), (" ", "negative")], {}, "every text is blank"),
        (TINY, {"dev": [("a", "mixed")]}, "'mixed' is not in the training data"),
        (TINY, {"offsets": {"mixed": 1}}, "'mixed' is not a label"),
    ],
)
def test_bad_data_is_refused(pairs, options, message):
    with pytest.raises(InvalidInputError, match=message):
        train(pairs, **options)


@pytest.mark.parametrize("params", [{"weights": {"other": 2}}, {"corpora": {"dataset": "id"}}])
def test_corpus_names_must_agree(params):
    with pytest.raises(ValidationError):
        SentimentParams(**params)


def test_a_two_class_corpus_says_nothing_about_neutral_and_balance_evens_its_labels():
    rows = corpus([("a", "positive")] * 3 + [("b", "negative")]).rows
    sources = [Source("shop", rows, weight=3, two_class=True)]
    examples = gather(sources, ["negative", "neutral", "positive"], balanced=True)
    assert examples.rivals.tolist() == [[True, False, True]] * 4
    assert examples.weights.tolist() == [2, 2, 2, 6]


def test_held_out_texts_are_not_trained_on_even_when_repeated():
    pairs = [(f"text {n % 200}", "positive" if n % 2 else "negative") for n in range(400)]
    (main,), dev = split_sources(Training(corpus(pairs)), SentimentParams())
    assert len(dev.rows) >= 40
    assert len(main.rows) + len(dev.rows) == 400
    assert {row.text for row in main.rows}.isdisjoint(row.text for row in dev.rows)


@pytest.mark.parametrize(
    ("name", "damage"),
    [
        ("words", lambda _: pack_strings([])),
        ("embeddings", lambda array: array[:-1]),
        ("ngram_weights", lambda array: array[:-1]),
        ("state_weights", lambda array: array[:, :-1]),
        ("mixture", lambda array: array + np.inf),
    ],
)
def test_a_damaged_artifact_is_refused(tiny, name, damage):
    arrays = tiny.artifact._arrays
    with pytest.raises(InvalidArtifactError):
        SENTIMENT.load(Artifact(tiny.artifact._config, arrays | {name: damage(arrays[name])}), {})
