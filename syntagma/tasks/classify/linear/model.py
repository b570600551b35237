"""A classifier that is linear in n-grams and encoder vectors: what most algorithms here build."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np
from pydantic import BaseModel

from syntagma.core.algorithm import Algorithm, Dependencies, Task
from syntagma.core.arrays import Floats, Ints
from syntagma.core.artifact import Artifact
from syntagma.core.corpus import DatasetKind
from syntagma.core.work import checked
from syntagma.numeric.matrices import Matrix, count_cells, with_values
from syntagma.numeric.probability import probabilities
from syntagma.tasks.classify.classifier import Classifier, Evidence, Predictions, evidence_as_sent
from syntagma.tasks.classify.evaluation import CLASSIFIER_EVALUATOR
from syntagma.tasks.classify.features.ngrams import Ngrams
from syntagma.tasks.classify.features.vocabulary import Vocabulary
from syntagma.tasks.classify.spans import contrast, spread, strongest_spans
from syntagma.tasks.similarity.encoder import Encoder
from syntagma.text.labels import Labels
from syntagma.text.plain_models import has_plain_reading
from syntagma.text.tokens import Tokens, batches, tokenize_in_place

Term = Literal["count", "presence", "log"]

NOTHING_KNOWN = "The model knows no word of this text, so the scores are only its priors."
_ENCODER_PIECES = 200


@dataclass(frozen=True)
class Weighting:
    """Turns counts into feature values."""

    term: Term = "count"
    scales: Floats | None = None  # [features]; with these, each text is also scaled to length 1

    def __call__(self, counts: Matrix) -> Matrix:
        values = counts.data
        if self.term == "presence":
            values = np.ones_like(values)
        elif self.term == "log":
            values = 1 + np.log(values)
        if self.scales is not None:
            values = values * self.scales[counts.indices]
            lengths = np.sqrt(with_values(counts, values**2).sum(axis=1))
            values /= np.repeat(np.maximum(lengths, 1e-12), np.diff(counts.indptr))
        return with_values(counts, values)


@dataclass(frozen=True)
class Linear:
    weighting: Weighting
    weights: Floats  # [features + encoder dimensions, labels]
    bias: Floats  # [labels]

    def logits(self, counts: Matrix, vectors: Matrix | Floats | None = None) -> Floats:
        features = counts.shape[1]
        logits: Floats = self.weighting(counts) @ self.weights[:features] + self.bias.astype(float)
        if vectors is not None:
            logits += vectors @ self.weights[features:].astype(float)
        return logits

    def rescaled(self, slope: float, offsets: Floats) -> "Linear":
        return Linear(self.weighting, slope * self.weights, slope * self.bias + offsets)


class _Config(BaseModel):
    labels: Labels
    multi_label: bool
    ngrams: Ngrams
    term: Term


def linear_artifact(
    labels: Sequence[str], vocabulary: Vocabulary, linear: Linear, thresholds: Floats | None = None
) -> Artifact:
    """With `thresholds`, the model is multi-label."""
    config = _Config(
        labels=tuple(labels),
        multi_label=thresholds is not None,
        ngrams=vocabulary.ngrams,
        term=linear.weighting.term,
    )
    arrays = {
        "keys": vocabulary.keys,
        "weights": linear.weights.astype(np.float32),
        "bias": linear.bias.astype(np.float64),
    }
    if linear.weighting.scales is not None:
        arrays["scales"] = linear.weighting.scales.astype(np.float32)
    if thresholds is not None:
        arrays["thresholds"] = thresholds.astype(np.float64)
    return Artifact(config, arrays)


class LinearClassifier(Classifier):
    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        self.reads_plainly = has_plain_reading(artifact)
        config = artifact.config(_Config)
        self.labels, self.multi_label = config.labels, config.multi_label
        self.vocabulary = Vocabulary(config.ngrams, artifact.array("keys", np.uint64, (None,)))
        self._encoder: Encoder | None = dependencies.get("encoder")
        features, labels = len(self.vocabulary), len(self.labels)
        dimensions = self._encoder.dimensions if self._encoder else 0
        scales = None
        if "scales" in artifact:
            scales = artifact.bounded("scales", np.float32, (features,))
        self.linear = Linear(
            Weighting(config.term, scales),
            artifact.bounded("weights", np.float32, (features + dimensions, labels)),
            artifact.bounded("bias", np.float64, (labels,)),
        )
        if self.multi_label:
            self.thresholds = artifact.array("thresholds", np.float64, (labels,))

    def cost(self, inputs: Sequence[str]) -> float:
        return super().cost(inputs) + (self._encoder.cost(inputs) if self._encoder else 0)

    def scores(self, texts: Sequence[str]) -> Floats:
        return self.predict(texts).scores

    def predict(self, texts: Sequence[str]) -> Predictions:
        logits, known = [], []
        for batch in checked(batches(self.all_as_read(texts))):
            counts = self.vocabulary.count(batch)
            vectors = self._encoder.encode(batch) if self._encoder else None
            logits.append(self.linear.logits(counts, vectors))
            has_ngram = np.diff(counts.indptr) > 0
            known += (has_ngram if vectors is None else has_ngram | vectors.any(axis=1)).tolist()
        scores = probabilities(np.concatenate(logits), multi_label=self.multi_label)
        warnings = [() if any_known else (NOTHING_KNOWN,) for any_known in known]
        return Predictions(scores, self.decide(scores), warnings)

    def explain(self, text: str, label: str) -> list[Evidence]:
        """Each n-gram's part of the label's log-odds is shared among the words that it covers."""
        reading = self.reading(text)
        tokens, starts, ends = tokenize_in_place(reading.text)
        if not len(tokens):
            return []
        direction = contrast(self.scores([text])[0], self.labels.index(label), self.multi_label)
        weights = self._ngram_evidence(tokens, direction)
        if self._encoder:
            weights += self._encoder_evidence(self._encoder, reading.text, starts, ends, direction)
        return evidence_as_sent(reading, strongest_spans(tokens, starts, ends, weights))

    def _ngram_evidence(self, tokens: Tokens, direction: Floats) -> Floats:
        found = self.vocabulary.ngrams.find(tokens)
        columns = self.vocabulary.find(found.keys)
        known = columns >= 0
        columns = columns[known]
        counts = count_cells(np.zeros_like(columns), columns, (1, len(self.vocabulary)))
        parts = self.linear.weighting(counts).data * (
            self.linear.weights[counts.indices] @ direction
        )
        each = (parts / counts.data)[counts.indices.searchsorted(columns)]
        return spread(each, found.firsts[known], found.lasts[known], len(tokens))

    def _encoder_evidence(
        self, encoder: Encoder, text: str, starts: Ints, ends: Ints, direction: Floats
    ) -> Floats:
        """An estimate, which takes the text's vector for a blend of the vectors of its pieces."""
        firsts = np.arange(0, len(starts), -(-len(starts) // _ENCODER_PIECES))
        lasts = np.append(firsts[1:], len(starts)) - 1
        pieces = [text[start:end] for start, end in zip(starts[firsts], ends[lasts], strict=True)]
        vectors = encoder.encode(pieces)
        blend = vectors * np.maximum(vectors @ encoder.encode([text])[0], 0)[:, None]
        blend /= max(float(np.linalg.norm(blend.sum(axis=0))), 1e-12)
        parts = blend @ (self.linear.weights[len(self.vocabulary) :] @ direction)
        return spread(parts, firsts, lasts, len(starts))


linear_algorithm = partial(
    Algorithm,
    task=Task.CLASSIFIER,
    load=LinearClassifier,
    evaluator=CLASSIFIER_EVALUATOR,
    trains_on=(DatasetKind.LABELLED,),
)
