"""An imported sequence classifier, as transformers runs it."""

import numpy as np

from syntagma.core.algorithm import Dependencies
from syntagma.core.arrays import Floats
from syntagma.core.artifact import Artifact
from syntagma.neural.transformer.matrices import WEIGHT_LIMIT
from syntagma.tasks.classify.transformer_model import ClassifierConfig, WindowedClassifier
from syntagma.tasks.huggingface.body import load_body


class CheckpointClassifier(WindowedClassifier):
    """BERT's pooler and RoBERTa's head are alike: a tanh layer over the first token's state."""

    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        config = artifact.config(ClassifierConfig)
        self.labels, self.multi_label = config.labels, config.multi_label
        _, self.runner = load_body(artifact)
        width = self.runner.width
        self._pooler = _read_layer(artifact, "pooler", width, width)
        self._head = _read_layer(artifact, "head", width, len(self.labels))

    def logits(self, text: str) -> Floats:
        """For a long text, the mean over its windows."""
        parts = self.runner.pieces.read(text).parts(self.runner.window)
        firsts = np.array([next(self.runner.run(part))[0].copy() for part in parts], np.float64)
        pooled = np.tanh(firsts @ self._pooler[0] + self._pooler[1])
        logits: Floats = pooled.mean(axis=0) @ self._head[0] + self._head[1]
        return logits


def _read_layer(artifact: Artifact, name: str, inputs: int, outputs: int) -> tuple[Floats, Floats]:
    weight = artifact.bounded(f"{name}.weight", np.float32, (inputs, outputs), WEIGHT_LIMIT)
    return weight, artifact.bounded(f"{name}.bias", np.float32, (outputs,), WEIGHT_LIMIT)
