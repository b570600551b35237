"""How surprised a language model is by a text."""

import math
from typing import Any

import numpy as np

from syntagma.core.arrays import Floats
from syntagma.core.corpus import ANY_TEXT, Corpus
from syntagma.core.evaluation import Evaluation, Evaluator
from syntagma.tasks.lm.interface import NOT_A_PROBABILITY, TokenPredictor, perplexity

_TEXTS_AT_ONCE = 10_000


def _evaluate(model: TokenPredictor, corpus: Corpus[Any]) -> Evaluation:
    texts = corpus.texts()
    batches = [
        model.score(texts[first : first + _TEXTS_AT_ONCE]).totals()
        for first in range(0, len(texts) or 1, _TEXTS_AT_ONCE)
    ]
    log10_probs, known_log10_probs, tokens, unknown = map(
        np.concatenate, zip(*batches, strict=True)
    )

    def rescore(weights: Floats) -> float:
        drawn = weights > 0  # a zero probability that is not drawn must not count
        return float(perplexity(weights[drawn] @ log10_probs[drawn], weights @ tokens))

    warnings = [] if model.is_probability else [NOT_A_PROBABILITY]
    if impossible := np.count_nonzero(np.isinf(log10_probs)):
        warnings.append(f"{impossible:,} row(s) have probability zero, so perplexity is infinite.")
    return Evaluation(
        metrics={
            "perplexity": _finite(perplexity(log10_probs.sum(), tokens.sum())),
            "perplexity_known": _finite(
                perplexity(known_log10_probs.sum(), tokens.sum() - unknown.sum())
            ),
            "log10_prob": _finite(log10_probs.sum()),
            "token_count": int(tokens.sum()),
            "unknown_count": int(unknown.sum()),
        },
        primary="perplexity",
        items=len(texts),
        rescore=rescore,
        higher_is_better=False,
        basis=f"{model.basis()}:{tokens.sum()}",  # two tokenizers may cut one text differently
        warnings=tuple(warnings),
    )


def _finite(value: Any) -> float | None:
    return float(value) if math.isfinite(value) else None


PERPLEXITY_EVALUATOR = Evaluator(ANY_TEXT, _evaluate)
