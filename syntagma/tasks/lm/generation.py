"""What may come next, and sampled continuations."""

from collections.abc import Sequence

import numpy as np

from syntagma.core.arrays import Floats
from syntagma.core.work import checkpoint
from syntagma.numeric.top_k import largest
from syntagma.tasks.lm.interface import TokenPredictor
from syntagma.tasks.lm.vocabulary import END, START, UNKNOWN


def likeliest(model: TokenPredictor, history: Sequence[int], k: int) -> list[tuple[str, float]]:
    """Up to `k` possible tokens with their probabilities, the likeliest first."""
    scores = model.distribution(history)
    scores[START] = -np.inf
    words = largest(scores, k, above=-np.inf)
    return [(model.vocabulary[word], 10 ** min(float(scores[word]), 0)) for word in words.tolist()]


def sample(
    model: TokenPredictor, history: Sequence[int], seed: int, temperature: float, max_tokens: int
) -> tuple[list[str], bool]:
    """Continue a sentence, never with <unk>. Also say whether it ended within `max_tokens`."""
    random = np.random.default_rng(seed)
    words = list(history)
    tokens: list[str] = []
    while True:
        checkpoint()
        scores = model.distribution(words)
        scores[[START, UNKNOWN]] = -np.inf
        word = _draw(scores, temperature, random.random())
        if word == END or len(tokens) == max_tokens:
            return tokens, word == END
        words.append(word)
        tokens.append(model.vocabulary[word])


def _draw(scores: Floats, temperature: float, chance: float) -> int:
    best = int(scores.argmax())
    if scores[best] == -np.inf:
        return END
    if temperature < np.finfo(np.float32).eps:
        return best
    with np.errstate(over="ignore"):
        weights = np.exp((scores - scores[best]) * np.float32(np.log(10) / temperature))
    totals = np.cumsum(weights, dtype=np.float64)
    return int(np.searchsorted(totals, chance * totals[-1], side="right"))
