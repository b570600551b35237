"""From the weights of features to the spans of text that explain a decision."""

import numpy as np

from syntagma.core.arrays import Floats, Ints
from syntagma.numeric.top_k import largest
from syntagma.tasks.classify.classifier import Evidence
from syntagma.text.tokens import STOP, Tokens

MAX_SPANS = 20
_NEGLIGIBLE = 1e-6
_JOINS_AT = 0.5  # of the stronger neighbour's weight


def contrast(scores: Floats, label: int, multi_label: bool) -> Floats:
    """How the log-odds of the label change with each logit, at these scores: [labels]."""
    direction = np.zeros(len(scores))
    if not multi_label and len(scores) > 1:
        direction = -np.maximum(scores, 1e-300)
        direction[label] = 0
        direction /= -direction.sum()
    direction[label] = 1
    return direction


def spread(weights: Floats, firsts: Ints, lasts: Ints, tokens: int) -> Floats:
    """Share each weight evenly among its tokens, from first to last: [tokens]."""
    shares = weights / (lasts - firsts + 1)
    steps = np.bincount(firsts, shares, tokens + 1) - np.bincount(lasts + 1, shares, tokens + 1)
    return np.cumsum(steps[:-1], dtype=np.float64)


def strongest_spans(tokens: Tokens, starts: Ints, ends: Ints, weights: Floats) -> list[Evidence]:
    """The weightiest tokens, with neighbours that pull the same way about as hard joined up."""
    chosen = np.sort(largest(np.abs(weights), MAX_SPANS))
    spans: list[Evidence] = []
    previous = -2
    for token in chosen[np.abs(weights[chosen]) > _NEGLIGIBLE].tolist():
        span = Evidence(int(starts[token]), int(ends[token]), float(weights[token]))
        is_phrase = (
            token == previous + 1
            and STOP not in tokens.kinds[previous : token + 1]
            and _JOINS_AT < weights[token] / weights[previous] < 1 / _JOINS_AT
        )
        if spans and (is_phrase or span.start < spans[-1].end):
            before = spans.pop()
            span = Evidence(before.start, span.end, before.weight + span.weight)
        spans.append(span)
        previous = token
    return spans
