from itertools import product

import numpy as np
import pytest

from syntagma.core.corpus import Corpus, DatasetKind, LabelledText
from syntagma.tasks.classify.transformer import TRANSFORMER
from tests.neural.transformer.tiny import train_on_tiny

pytest.importorskip("torch")

FILLERS = ["the", "a", "is", "was", "and", "in", "food", "service", "sees", "runs", "oslo"]
PETS = [
    LabelledText(f"{before} {pet} {after}", (pet,))
    for before, pet, after in product(FILLERS, ("boris", "cat", "dog"), FILLERS)
]


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    corpus = Corpus(DatasetKind.LABELLED, PETS)
    return train_on_tiny(TRANSFORMER, corpus, tmp_path_factory.mktemp("pets"), epochs=10)


def test_it_learns_and_calibrates_on_rows_held_out(trained):
    model, report = trained
    assert model.labels == ("boris", "cat", "dog")
    assert report.metrics["held_out_rows"] + report.metrics["rows"] == len(PETS)
    scores = model.scores(["boris was in lima", "anna sees the cat", "the dog runs in lima"])
    assert scores.diagonal().min() > 0.8


def test_a_result_does_not_depend_on_its_batch(trained):
    model, _ = trained
    texts = ["a cat", "", "the dog runs " * 40]
    assert np.array_equal(model.scores(texts), [model.scores([text])[0] for text in texts])
    assert model.scores([]).shape == (0, 3)


@pytest.mark.parametrize("pet", ["cat", "dog"])
def test_the_end_of_a_long_text_is_read(trained, pet):
    model, _ = trained
    text = "the food is in oslo and " * 30 + f"a {pet} runs"
    scores = model.scores([text, text.replace(pet, "food")])[:, model.labels.index(pet)]
    assert scores[0] > scores[1]


def test_several_labels_a_text(tmp_path):
    labels = [(), ("cat",), ("dog",), ("cat", "dog")]
    rows = [LabelledText(" ".join([word, *own]), own) for word in FILLERS for own in labels]
    model, report = train_on_tiny(TRANSFORMER, Corpus(DatasetKind.LABELLED, rows), tmp_path)
    assert "too few rows" in report.warnings[0]
    given = model.predict(["the food", "lima cat", "lima cat dog"]).given
    assert given.tolist() == [[False, False], [True, False], [True, True]]
