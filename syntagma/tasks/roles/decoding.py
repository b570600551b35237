"""A predicate's spans as one tag a word.

Tag 0 is outside every span, 2r + 1 begins role r, and 2r + 2 continues it.
Role 0 is the predicate itself.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from syntagma.core.arrays import Floats, Ints, kernel

RoleSpan = tuple[int, int, int]  # its first word, the index after its last, and its role

_TINY = 1e-9


def write_tags(spans: Iterable[RoleSpan], length: int) -> Ints:
    tags = np.zeros(length, np.int64)
    for first, end, role in spans:
        tags[first], tags[first + 1 : end] = 2 * role + 1, 2 * role + 2
    return tags


def scored_spans(chances: Floats, at: int) -> Iterator[tuple[RoleSpan, float]]:
    """Finds the spans with all roles pooled, and only then chooses the role of each.

    Doubt between two roles would otherwise lose a span that is certain, or join it to the last.
    """
    begins, continues = chances[:, 3::2], chances[:, 4::2]
    pooled = np.column_stack([chances[:, :3], begins.sum(axis=1), continues.sum(axis=1)])
    for first, end, is_argument in best_spans(np.log(pooled + _TINY), at).tolist():
        score, role = span_score(pooled, (first, end, is_argument)), 0
        if is_argument:
            votes = _shares(begins[first])
            if end - first > 1:
                votes = (votes + _shares(continues[first + 1 : end].sum(axis=0))) / 2
            score, role = score * float(votes.max()), int(votes.argmax()) + 1
        yield (first, end, role), min(score, 1.0)


def _shares(chances: Floats) -> Floats:
    shares: Floats = chances / (chances.sum() + _TINY)
    return shares


def span_score(chances: Floats, span: RoleSpan) -> float:
    """The chance of its least likely tag, times the chance that the next word is not part of it."""
    first, end, role = span
    inside = chances[first + 1 : end, 2 * role + 2].min(initial=chances[first, 2 * role + 1])
    return float(inside * (1 - chances[end, 2 * role + 2]) if end < len(chances) else inside)


@kernel
def best_spans(scores: Floats, at: int) -> Ints:
    """[spans, 3], by Viterbi's algorithm. The predicate's span begins at `at`, and nowhere else.

    A tag either follows any tag or goes on with its own role, so a step is linear in the tags.
    """
    words, tags = scores.shape
    came_from = np.zeros((words, tags), np.int32)
    best, following = np.full(tags, -np.inf), np.empty(tags)
    best[0] = 0.0
    for word in range(words):
        top = int(np.argmax(best))
        for tag in range(tags):
            before = top
            if tag and tag % 2 == 0:
                before = tag if best[tag] > best[tag - 1] else tag - 1
            came_from[word, tag] = before
            is_allowed = (tag == 1) == (word == at)
            following[tag] = best[before] + scores[word, tag] if is_allowed else -np.inf
        best, following = following, best
    spans = np.empty((words, 3), np.int64)
    tag, end, count = int(np.argmax(best)), words, 0
    for word in range(words - 1, -1, -1):
        if tag % 2:
            spans[count] = word, end, tag // 2
            count += 1
        if tag % 2 or tag == 0:
            end = word
        tag = int(came_from[word, tag])
    return spans[:count][::-1]
