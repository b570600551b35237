from itertools import pairwise

import numpy as np

from syntagma.tasks.sentiment.ngrams import Ngrams
from syntagma.tasks.sentiment.words import Vocabulary

VOCABULARY = Vocabulary(["", "not", "good", "but", ".", "a", "b"])
NGRAMS = Ngrams(VOCABULARY, 22)


def find(*texts):
    found, bounds = NGRAMS.find(VOCABULARY.read(texts))
    return [found[start:end].tolist() for start, end in pairwise(bounds)]


def slow_ngrams(words):
    ngrams = set()
    for place, word in enumerate(words):
        clause = " ".join(words[max(place - 6, 0) : place]).replace("but", ".").split(".")[-1]
        ngrams.add((word, "not" in clause and word not in ("but", ".")))
        ngrams.update((size, *words[max(place + 1 - size, 0) : place + 1]) for size in (2, 3))
    return ngrams


def test_texts_share_as_many_ngrams_as_the_slow_twin_finds():
    random = np.random.default_rng(0)
    texts = [random.choice(VOCABULARY.words[1:], random.integers(30)).tolist() for _ in range(60)]
    fast, slow = find(*map(" ".join, texts)), [slow_ngrams(words) for words in texts]
    assert list(map(len, fast)) == list(map(len, slow))
    shared = [len(set(a) & set(b)) for a, b in pairwise(fast)]
    assert shared == [len(a & b) for a, b in pairwise(slow)]


def test_negation_stops_at_a_clause_end_and_at_a_text_end():
    plain = find("good")[0][0]
    assert plain not in find("not a good")[0]
    assert plain in find("not a. good")[0]
    assert plain in find("not a but good")[0]
    assert plain in find("not", "good")[1]


def test_a_score_is_the_discounted_sum_of_weights():
    weights = np.random.default_rng(0).integers(-127, 128, (NGRAMS.size, 2), np.int8)
    weights.flags.writeable = False
    texts = ["a good a good b", "", "not good"]
    expected = [weights[found].sum(axis=0) / np.sqrt(len(found) + 10) for found in find(*texts)]
    np.testing.assert_allclose(NGRAMS.score(VOCABULARY.read(texts), weights), expected)
