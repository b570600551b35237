import random

import numpy as np
import pytest
from pydantic import ValidationError

from syntagma.core.algorithm import Training
from syntagma.core.corpus import Corpus, DatasetKind
from syntagma.core.errors import InvalidInputError
from syntagma.tasks.similarity.term_encoders import LSA, TFIDF

# Jurafsky and Martin, Speech and Language Processing: counts in four of Shakespeare's 37 plays.
PLAYS = {"battle": 21, "good": 37, "fool": 36, "wit": 34}
COUNTS = [(1, 114, 36, 20), (0, 80, 58, 15), (7, 62, 1, 2), (13, 89, 4, 3)]
WEIGHTS = {
    "log": [
        (0.2460, 0, 0.0304, 0.0845),
        (0, 0, 0.0329, 0.0799),
        (0.4539, 0, 0.0119, 0.0478),
        (0.5200, 0, 0.0191, 0.0542),
    ],
    "log1p": [
        (0.0740, 0, 0.0187, 0.0486),
        (0, 0, 0.0211, 0.0442),
        (0.2221, 0, 0.0036, 0.0175),
        (0.2819, 0, 0.0083, 0.0221),
    ],
}


def trained(algorithm, texts, **params):
    result = algorithm.train(Training(Corpus(DatasetKind.TEXT, texts)), algorithm.params(**params))
    return algorithm.load(result.artifact, {}), result.warnings


def repeated(words, counts):
    return "".join(f"{word} " * count for word, count in zip(words, counts, strict=True))


def random_texts(count, words):
    chance = random.Random(0)
    return [" ".join(f"w{chance.randrange(words)}" for _ in range(20)) for _ in range(count)]


def cosines(encoder, texts):
    vectors = encoder.encode(texts)
    return vectors @ vectors.T


@pytest.mark.parametrize("tf", WEIGHTS)
def test_textbook_weights(tf):
    plays = [" ".join(word for word, df in PLAYS.items() if play < df) for play in range(37)]
    encoder, _ = trained(TFIDF, plays, language="none", tf=tf, smooth_idf=False)
    for counts, expected in zip(COUNTS, WEIGHTS[tf], strict=True):
        rows, weights = encoder.weights.weigh(repeated(PLAYS, counts))
        found = {encoder.weights.terms[row]: own for row, own in zip(rows, weights, strict=True)}
        assert [found.get(word, 0) for word in PLAYS] == pytest.approx(expected, abs=1e-4)


def test_textbook_cosines():
    words = ["large", "data", "computer"]
    encoder, _ = trained(TFIDF, words, tf="raw")
    texts = [repeated(words, counts) for counts in [(2, 0, 0), (0, 1, 2), (1, 6, 1)]]
    assert cosines(encoder, texts)[2, :2] == pytest.approx([0.1622, 0.5804], abs=1e-4)


def test_shared_axes_stay_near_the_exact_cosines():
    texts = random_texts(100, 2000)
    (exact, none), (folded, warnings) = (trained(TFIDF, texts, dimensions=n) for n in (2048, 256))
    errors = cosines(exact, texts) - cosines(folded, texts)
    assert abs(errors.mean()) < 0.005
    assert 0 < errors.std() < 256**-0.5 * 1.1
    assert (len(none), len(warnings)) == (0, 1)


def test_lsa_agrees_with_a_dense_svd():
    texts = random_texts(15, 40)
    weights = trained(TFIDF, texts)[0].encode(texts)
    projected = weights @ np.linalg.svd(weights)[2][:6].T
    projected /= np.linalg.norm(projected, axis=1, keepdims=True)
    encoder, _ = trained(LSA, texts, dimensions=6)
    assert cosines(encoder, texts) == pytest.approx(projected @ projected.T, abs=1e-3)


@pytest.mark.parametrize("algorithm", [TFIDF, LSA])
def test_three_rows_train_and_unknown_words_give_zeros(algorithm):
    encoder, _ = trained(algorithm, ["red kites", "red barn", ""])
    known, unknown, blank = encoder.encode(["A kite!", "walrus", ""])
    assert np.linalg.norm(known) == pytest.approx(1)
    assert not unknown.any()
    assert not blank.any()
    with pytest.raises(InvalidInputError, match="no term"):
        trained(algorithm, ["...", ""])
    with pytest.raises(ValidationError, match="no stemmer"):
        algorithm.params(language="klingon")
