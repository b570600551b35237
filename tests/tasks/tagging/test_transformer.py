from itertools import product

import pytest

from syntagma.core.corpus import Corpus, DatasetKind, TaggedSentence
from syntagma.tasks.tagging.transformer import TRANSFORMER
from tests.neural.transformer.tiny import train_on_tiny

pytest.importorskip("torch")


def corpus(person, place, other):
    rows = [
        TaggedSentence((who, verb, "in", where, "."), (person, other, other, place, other))
        for who, verb, where in product(("Anna", "Boris"), ("runs", "is", "was"), ("Oslo", "Lima"))
    ]
    return Corpus(DatasetKind.TAGGED, rows)


def test_spans_are_learnt_in_a_sentence_of_any_length(tmp_path):
    model, _ = train_on_tiny(TRANSFORMER, corpus("B-PER", "B-LOC", "O"), tmp_path)
    words, tags = ["Boris", "runs", "in", "Lima", "."], ["B-PER", "O", "O", "B-LOC", "O"]
    assert model.tag([words, [], words * 30]) == [tags, [], tags * 30]
    assert model.tag_text([words, [], words]) == [tags, [], tags]


def test_plain_tags_are_learnt(tmp_path):
    model, _ = train_on_tiny(TRANSFORMER, corpus("WHO", "WHERE", "X"), tmp_path)
    assert model.tagset.scheme is None
    assert model.tag([["Anna", "was", "in", "Oslo"]]) == [["WHO", "X", "X", "WHERE"]]


def test_span_bias_trades_precision_for_recall(tmp_path):
    rows = corpus("B-PER", "B-LOC", "O")
    model, _ = train_on_tiny(TRANSFORMER, rows, tmp_path, epochs=1, span_bias=10)
    assert "O" not in model.tag([["Anna", "runs"]])[0]
