"""Each fast matcher and decoder beside a slow, obvious one."""

import itertools
import random
import re

import numpy as np
import pytest

from syntagma.numeric import chain
from syntagma.tasks.understanding.patterns import WordPattern
from syntagma.tasks.understanding.slot_tagger import Layout, best_spans
from syntagma.tasks.understanding.words import PhraseTable, Words


def longest_runs(size, fits):
    first = 0
    while first < size:
        end = max((end for end in range(first + 1, size + 1) if fits(first, end)), default=None)
        if end:
            yield first, end
        first = end or first + 1


def test_phrases_are_the_longest_from_left_to_right():
    chance = random.Random(0)
    for _ in range(200):
        phrases = {tuple(chance.choices("abc", k=chance.randint(1, 3))) for _ in range(4)}
        words = chance.choices("abcd", k=8)
        found = [own[:2] for own in PhraseTable((own, 1) for own in phrases).find(words)]
        assert found == list(longest_runs(8, lambda a, b: tuple(words[a:b]) in phrases))  # noqa: B023


@pytest.mark.parametrize("pattern", [r"[A-Z]{2}-?\d+", r"^\d+ \d+$", r"\b(ab|12)\b", r"[^a]\d"])
def test_patterns_match_as_pythons_do(pattern):
    chance, compiled = random.Random(1), WordPattern(pattern)
    for _ in range(100):
        words = Words.of("".join(chance.choices(["ab", "12", "-", " ", "X"], k=8)))
        fits = lambda a, b: re.fullmatch(pattern, words.spelling(a, b), re.I)  # noqa: B023, E731
        assert list(compiled.find(words)) == list(longest_runs(len(words), fits))


def test_words_point_into_the_text_as_sent():
    words = Words.of("<b>ﬁve</b> &amp; Zoe\u0308’s 東京 😀")
    written = [words.text[start:end] for start, end in zip(words.starts, words.ends, strict=True)]
    assert written == ["ﬁve", "&amp;", "Zoe\u0308", "’", "s", "東", "京", "😀"]
    assert words.folded[:4] == ["five", "&", "zoë", "'"]


def test_spans_and_their_scores_agree_with_every_path():
    rng, layout, size = np.random.default_rng(0), Layout(2, 1, ()), 4
    edge, seen = layout.states, 0
    for _ in range(10):
        scores = rng.normal(size=(size, edge)).astype(np.float32)
        steps = rng.normal(size=(edge + 1, edge + 1)).astype(np.float32) + layout.barriers()
        paths = np.array(list(itertools.product(range(edge), repeat=size)))
        framed = np.pad(paths, ((0, 0), (1, 1)), constant_values=edge)
        totals = scores[range(size), paths].sum(1) + steps[framed[:, :-1], framed[:, 1:]].sum(1)
        chances, best = np.exp(totals) / np.exp(totals).sum(), paths[totals.argmax()]
        assert chain.best_paths(scores, steps, np.array([0, size])).tolist() == best.tolist()
        rebuilt = np.zeros(size, int)
        for first, end, slot, score in best_spans(scores, steps):
            rebuilt[first:end] = [2 * slot + 1, *[2 * slot + 2] * (end - first - 1)]
            margins = [chances[paths[:, word] == best[word]].sum() for word in range(first, end)]
            if end < size:
                margins.append(chances[paths[:, end] != 2 * slot + 2].sum())
            assert score == pytest.approx(min(margins), abs=1e-4)
            seen += 1
        assert rebuilt.tolist() == best.tolist()
    assert seen > 10
