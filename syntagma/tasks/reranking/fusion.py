"""Joins a reranker's opinion of a search's best hits with the scores that found them."""

from syntagma.core.arrays import Floats

_FIRST_STAGE_WEIGHT = 0.75  # chosen on SciFact's training claims; 0.5 to 1 do about as well


def fuse(first_stage: Floats, logits: Floats) -> Floats:
    """The hits' new scores."""
    return _standardised(logits) + _FIRST_STAGE_WEIGHT * _standardised(first_stage)


def _standardised(scores: Floats) -> Floats:
    """Each mode of search and each reranker has a scale of its own."""
    if len(scores) < 2 or scores.min() == scores.max():
        return 0 * scores
    standardised: Floats = (scores - scores.mean()) / scores.std()
    return standardised
