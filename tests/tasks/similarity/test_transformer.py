import numpy as np
import pytest

from syntagma.core.corpus import Corpus, DatasetKind, Pair
from syntagma.core.errors import InvalidInputError
from syntagma.neural.transformer.runner import Runner
from syntagma.tasks.similarity.transformer import TRANSFORMER, MeanEncoder
from tests.neural.transformer.tiny import WORDS, byte_pairs, tiny_base, train_on_tiny

pytest.importorskip("torch")

LEFT, RIGHT = ["cat", "anna", "good", "food"], ["dog", "boris", "oslo", "runs"]
MATCHES = [Pair(a, b, 1) for a, b in zip(LEFT, RIGHT, strict=True)]
SCORED = [Pair(a, b, Pair(a, b, 1) in MATCHES) for a in LEFT for b in RIGHT]
TEXTS = {"unlabelled": Corpus(DatasetKind.TEXT, [f"the {word} is" for word in WORDS.split()])}


@pytest.mark.parametrize("pairs", [MATCHES * 4, SCORED], ids=["matches", "scored"])
def test_matching_texts_come_closest(pairs, tmp_path):
    model, _ = train_on_tiny(TRANSFORMER, Corpus(DatasetKind.PAIRS, pairs), tmp_path)
    assert (model.encode(LEFT) @ model.encode(RIGHT).T).argmax(axis=1).tolist() == [0, 1, 2, 3]


def test_unlabelled_texts_keep_their_vectors(tmp_path):
    corpus, texts = Corpus(DatasetKind.PAIRS, SCORED), TEXTS["unlabelled"].rows
    before = MeanEncoder(Runner(tiny_base())).encode(texts)
    free, _ = train_on_tiny(TRANSFORMER, corpus, tmp_path)
    free_cosine = (free.encode(texts) * before).sum(axis=1).mean()
    held, _ = train_on_tiny(TRANSFORMER, corpus, tmp_path, datasets=TEXTS, pair_weight=0.1)
    assert (held.encode(texts) * before).sum(axis=1).mean() > max(free_cosine, 0.95)


def test_a_teacher_with_another_tokenizer_is_refused(tmp_path):
    corpus, needs = Corpus(DatasetKind.PAIRS, SCORED), {"teacher": tiny_base(byte_pairs())}
    with pytest.raises(InvalidInputError, match=r"params\.teacher"):
        train_on_tiny(TRANSFORMER, corpus, tmp_path, datasets=TEXTS, needs=needs)


def test_blank_texts_are_zero_and_long_ones_are_read_to_the_end():
    start = "the cat runs " * 100
    blank, one, other = MeanEncoder(Runner(tiny_base())).encode([" ", start + "a", start + "dog"])
    assert not blank.any()
    assert np.linalg.norm(one) == pytest.approx(1)
    assert not np.array_equal(one, other)
