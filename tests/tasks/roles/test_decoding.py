"""The span decoder against a search of every sequence of tags."""

from itertools import pairwise, product

import numpy as np
import pytest

from syntagma.tasks.roles.decoding import best_spans, scored_spans, span_score, write_tags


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


def test_a_span_is_as_likely_as_its_weakest_tag_and_its_end():
    chances = np.zeros((3, 5))
    chances[0, 3], chances[1, 4], chances[2, 4] = 0.9, 0.8, 0.25
    scores = [span_score(chances, (0, end, 1)) for end in (1, 2, 3)]
    assert scores == pytest.approx([0.9 * 0.2, 0.8 * 0.75, 0.25])


def test_doubt_between_roles_does_not_lose_a_span():
    chances = np.array([[0, 1, 0, 0, 0, 0, 0], [0.4, 0, 0, 0.25, 0, 0.35, 0]], np.float32)
    assert list(scored_spans(chances, 0)) == [((0, 1, 0), 1), ((1, 2, 2), pytest.approx(0.35))]
