"""The span decoder against a search of every sequence of tags."""

from itertools import pairwise, product

import numpy as np
import pytest

from syntagma.tasks.roles.decoding import best_spans, write_tags


def is_valid(tags, at):
    continues = all(b % 2 or not b or a in (b - 1, b) for a, b in pairwise((0, *tags)))
    return continues and [word for word, tag in enumerate(tags) if tag == 1] == [at]


@pytest.mark.parametrize("seed", range(30))
def test_the_best_valid_tags_are_found(seed):
    random = np.random.default_rng(seed)
    words = int(random.integers(1, 5))
    scores, at = random.normal(size=(words, 7)).astype(np.float32), int(random.integers(words))
    valid = (tags for tags in product(range(7), repeat=words) if is_valid(tags, at))
    best = max(valid, key=lambda tags: scores[range(words), tags].sum())
    assert write_tags(best_spans(scores, at).tolist(), words).tolist() == list(best)
