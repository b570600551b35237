"""Explanation by erasure (Li, Monroe and Jurafsky 2016), for a model that cannot be read."""

from collections.abc import Callable

import numpy as np

from syntagma.core.arrays import Floats
from syntagma.numeric.probability import probabilities
from syntagma.tasks.classify.classifier import Evidence
from syntagma.tasks.classify.spans import contrast, strongest_spans
from syntagma.text.tokens import tokenize_in_place

MOST_ERASURES = 40


def explain_by_erasure(
    text: str, label: int, logits_of: Callable[[str], Floats], *, multi_label: bool
) -> list[Evidence]:
    """How far the label's log-odds fall without each word, or each run of a long text."""
    tokens, starts, ends = tokenize_in_place(text)
    if not len(tokens):
        return []
    whole = logits_of(text)
    direction = contrast(probabilities(whole[None], multi_label=multi_label)[0], label, multi_label)
    weights = np.zeros(len(tokens))
    for run in np.array_split(np.arange(len(tokens)), min(len(tokens), MOST_ERASURES)):
        rest = f"{text[: starts[run[0]]].rstrip()} {text[ends[run[-1]] :].lstrip()}"
        weights[run] = direction @ (whole - logits_of(rest)) / len(run)
    return strongest_spans(tokens, starts, ends, weights)
