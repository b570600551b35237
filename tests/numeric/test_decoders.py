import numpy as np
import pytest

from syntagma.numeric.decoders import Decoder, decode
from tests.tasks.parsing.trees import all_trees, is_projective, is_tree


def test_book_that_flight():
    # Jurafsky and Martin's example, in which the best heads of "that" and "flight" form a cycle.
    scores = np.array([[12, 0, 6, 5], [4, 5, 0, 7], [4, 7, 8, 0]], np.float32)
    heads = decode(scores)
    assert scores.argmax(axis=1).tolist() == [0, 3, 2]
    assert heads.tolist() == [0, 3, 1]
    assert scores[range(3), heads].sum() == 26


@pytest.mark.parametrize("decoder", Decoder)
@pytest.mark.parametrize("size", range(1, 6))
def test_finds_the_best_of_all_trees(decoder, size):
    trees = [t for t in all_trees(size) if decoder != Decoder.EISNER or is_projective(t)]
    random = np.random.default_rng(size)
    for trial in range(100):
        scores = random.normal(size=(size, size + 1)).astype(np.float32)
        scores[:, 0] += trial % 3  # tempts more words to the root
        if trial % 2:
            scores = scores.round()  # ties
        heads = decode(scores, decoder).tolist()
        assert heads in trees
        best = scores[range(size), np.array(trees)].sum(axis=1).max()
        assert scores[range(size), heads].sum() == pytest.approx(best, abs=1e-5)


@pytest.mark.parametrize("decoder", Decoder)
@pytest.mark.parametrize("value", [0, np.nan, np.inf, -np.inf])
def test_any_scores_give_a_tree(decoder, value):
    random = np.random.default_rng(0)
    for share in (0.3, 1):
        scores = random.normal(size=(30, 31)).astype(np.float32)
        scores[random.random(scores.shape) < share] = value
        assert is_tree(decode(scores, decoder).tolist())


def test_refuses_scores_of_another_shape():
    with pytest.raises(ValueError, match="shape"):
        decode(np.zeros((3, 3), np.float32))
