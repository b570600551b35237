"""Word vectors as a truncated SVD of positive PMI (Levy, Goldberg and Dagan 2015)."""

from pydantic import Field

from syntagma.core.algorithm import Trained, Training
from syntagma.numeric.association import ppmi
from syntagma.tasks.words.counting import WindowParams, number_words, too_little_text, window_counts
from syntagma.tasks.words.vectors.model import pack_vectors


class PpmiSvdParams(WindowParams):
    dimensions: int = Field(200, ge=1, le=1000, description="The length of each vector.")
    context_exponent: float = Field(
        0.75, gt=0, le=1, description="Below 1, rare contexts count for less."
    )
    singular_exponent: float = Field(
        0.5, ge=0, le=1, description="Each axis is scaled by its singular value to this power."
    )


def train_ppmi_svd(training: Training, params: PpmiSvdParams) -> Trained:
    from sklearn.utils.extmath import randomized_svd

    training.progress(0, "counting contexts")
    text = number_words(training.train.texts(), params)
    weights = ppmi(window_counts(text, params.window), params.context_exponent)
    weights.eliminate_zeros()
    if not weights.nnz:
        raise too_little_text(params)
    training.progress(0.3, "factorising")
    rank = min(params.dimensions, len(text.words))
    _, values, axes = randomized_svd(weights, rank, n_iter=5, random_state=params.seed)
    real = values > values[0] * 1e-5
    # Projecting, unlike the left singular vectors, leaves a word with no contexts at exactly zero.
    vectors = weights @ axes[real].T * values[real] ** (params.singular_exponent - 1)
    warnings = text.warnings
    if real.sum() < params.dimensions:
        warnings += (f"The text supports only {real.sum()} of {params.dimensions} dimensions.",)
    metrics = {"words": len(text.words), "tokens": len(text.tokens), "dimensions": int(real.sum())}
    return Trained(pack_vectors(text.words, vectors), metrics, warnings)
