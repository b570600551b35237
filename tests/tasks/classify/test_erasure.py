import numpy as np
import pytest

from syntagma.neural.transformer.runner import Runner
from syntagma.tasks.classify.erasure import MOST_ERASURES
from syntagma.tasks.classify.transformer_model import WindowedClassifier
from tests.neural.transformer.tiny import tiny_base


class WordCounter(WindowedClassifier):
    """Each label's logit is the number of times that the text has it."""

    labels = ("cat", "dog")

    def __init__(self):
        self.runner, self.readings = Runner(tiny_base()), []

    def logits(self, text):
        self.readings.append(text)
        return np.array([text.count(label) for label in self.labels], float)


def test_a_word_weighs_what_its_erasure_costs():
    text = "a dog sees the cat"
    found = {
        text[span.start : span.end]: span.weight for span in WordCounter().explain(text, "dog")
    }
    assert found == pytest.approx({"dog": 1, "cat": -1})


def test_a_long_text_is_explained_by_its_strongest_passage():
    model, text = WordCounter(), "the food is in oslo and " * 300 + "a dog runs"
    (span,) = model.explain(text, "dog")
    assert "dog" in text[span.start : span.end]
    assert span.end - span.start < 20
    assert sum(map(len, model.readings)) < MOST_ERASURES * len(text) / 8


def test_a_text_without_words_has_no_evidence():
    assert WordCounter().explain(" ", "dog") == []
