"""Distribution prediction (Bollegala, Weir and Carroll 2014).

A regression predicts how each source word would be distributed in the target domain. A target
text then gains every source word, valued by the cosine of that prediction with its own words.
The gain is linear in the text's mean vector, so it is stored as one weight for each dimension.
"""

import warnings
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from pydantic import Field

from syntagma.core.algorithm import Dependencies, Trained, Training, stage
from syntagma.core.arrays import Floats
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidInputError
from syntagma.numeric.matrices import column_sums, presence, unit_rows
from syntagma.tasks.classify.adaptation.params import AdaptationParams
from syntagma.tasks.classify.features.cooccurrence import content_vocabulary, distributional_vectors
from syntagma.tasks.classify.features.ngrams import Ngrams
from syntagma.tasks.classify.features.vocabulary import Vocabulary
from syntagma.tasks.classify.linear.logistic import train_logistic
from syntagma.tasks.classify.linear.model import (
    Linear,
    LinearClassifier,
    linear_algorithm,
    linear_artifact,
)
from syntagma.tasks.similarity.encoder import Encoder
from syntagma.text.plain_models import reading_plainly

_SAMPLE = 10_000  # target texts, enough to measure the spread of their logits


class DistributionParams(AdaptationParams):
    elements: int = Field(
        8000, ge=10, le=50_000, description="How many words and word pairs of each domain to use."
    )
    dimensions: int = Field(200, ge=2, le=1000, description="The size of each domain's vectors.")
    components: int = Field(50, ge=1, le=1000, description="The rank of the regression.")
    strength: float = Field(
        0.3, ge=0, le=10, description="The say of the predicted words, against a text's own."
    )


class TargetVectors(Encoder):
    """A text as the mean vector, in the target domain, of its words and word pairs."""

    def __init__(self, artifact: Artifact) -> None:
        keys = artifact.array("keys", np.uint64, (None,))
        self._vocabulary = Vocabulary(artifact.config(Ngrams), keys)
        self._vectors = artifact.bounded("vectors", np.float32, (len(keys), None))
        self.dimensions = self._vectors.shape[1]

    def encode(self, texts: Sequence[str]) -> Floats:
        return unit_rows(presence(self._vocabulary.count(texts)) @ self._vectors)


def partial_least_squares(source: Floats, target: Floats, components: int) -> Floats:
    """The matrix M of at most this rank for which `source @ M` best predicts `target`."""
    from sklearn.cross_decomposition import PLSRegression

    # The fit depends only on the products of columns, which the triangular factor keeps in far
    # fewer rows. With each row's negative added, scikit-learn's centring changes nothing.
    rows = np.asarray(np.linalg.qr(np.hstack((source, target), dtype=float), mode="r"))
    inputs, outputs = np.hsplit(np.vstack((rows, -rows)), [source.shape[1]])
    rank = min(components, np.linalg.matrix_rank(source)) if (inputs.T @ outputs).any() else 0
    if not rank:
        return np.zeros((source.shape[1], target.shape[1]))
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # it may stop early
        mapping: Floats = PLSRegression(rank, scale=False).fit(inputs, outputs).coef_.T
    return mapping


def _train(training: Training, params: DistributionParams) -> Trained:
    trained = train_logistic(
        replace(training, progress=stage(training.progress, 0, 0.3)), params.logistic()
    )
    model = LinearClassifier(trained.artifact, {})
    source_texts, target_texts = training.train.texts(), training.datasets["target"].texts()
    training.progress(0.3, "Finding the vectors of each domain")
    source = content_vocabulary(source_texts, params.elements)
    target = content_vocabulary(target_texts, params.elements, field="params.target")
    in_target = target.find(source.keys)
    shared = in_target >= 0
    if not shared.any():
        raise InvalidInputError(
            "params.target: it shares no common word with the training text, so there is nothing "
            "to adapt by. Give text in the same language."
        )
    source_vectors = distributional_vectors(source, source_texts, params.dimensions, params.seed)
    target_vectors = distributional_vectors(target, target_texts, params.dimensions, params.seed)

    training.progress(0.8, "Predicting distributions")
    mapping = partial_least_squares(
        source_vectors[shared], target_vectors[in_target[shared]], params.components
    )
    gain = unit_rows(source_vectors @ mapping).T @ _weights_of(model, source)
    sample = target_texts[:: -(-len(target_texts) // _SAMPLE)]
    # Centred, since what all target texts share would push every one towards the same label.
    frequencies = column_sums(presence(target.count(sample)))
    centred = target_vectors - frequencies @ target_vectors / max(frequencies.sum(), 1)
    vectors = Artifact(target.ngrams, {"keys": target.keys, "vectors": centred.astype(np.float32)})
    linear = _blend(model, gain, TargetVectors(vectors), sample, params.strength)
    artifact = linear_artifact(model.labels, model.vocabulary, linear).with_part("target", vectors)
    metrics = {"rows": len(source_texts), "labels": model.labels, "shared": int(shared.sum())}
    return Trained(artifact, metrics, trained.warnings)


def _weights_of(model: LinearClassifier, vocabulary: Vocabulary) -> Floats:
    """What one occurrence of each n-gram adds to the logits, [features, labels], up to a factor."""
    columns, scales = model.vocabulary.find(vocabulary.keys), model.linear.weighting.scales
    assert scales is not None
    weights: Floats = model.linear.weights[columns] * (scales[columns] * (columns >= 0))[:, None]
    return weights


def _blend(
    model: LinearClassifier, gain: Floats, encoder: Encoder, texts: Sequence[str], strength: float
) -> Linear:
    """Add `gain` at `strength` times the spread of the model's own logits, and keep that spread."""
    own, gained = model.linear.logits(model.vocabulary.count(texts)), encoder.encode(texts) @ gain
    factor = strength * _spread(own) / _spread(gained)
    weights = np.vstack((model.linear.weights, factor * gain))
    slope = _spread(own) / _spread(own + factor * gained)
    return Linear(model.linear.weighting, slope * weights, slope * model.linear.bias)


def _spread(logits: Floats) -> float:
    return max(float((logits - logits.mean(axis=1, keepdims=True)).std()), 1e-3)


def _load(artifact: Artifact, dependencies: Dependencies) -> LinearClassifier:
    return LinearClassifier(artifact, {"encoder": TargetVectors(artifact.part("target"))})


DISTRIBUTION_PREDICTION = reading_plainly(
    linear_algorithm(
        name="distribution_prediction",
        summary="Logistic regression that maps its words to their likes in a target domain.",
        params=DistributionParams,
        load=_load,
        train=_train,
    )
)
