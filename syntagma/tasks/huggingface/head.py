"""The layers on top of an imported model `...ForSequenceClassification`."""

import numpy as np

from syntagma.core.arrays import Floats
from syntagma.core.artifact import Artifact
from syntagma.neural.transformer.matrices import WEIGHT_LIMIT
from syntagma.neural.transformer.runner import Runner
from syntagma.neural.transformer.windows import Reading


class SequenceHead:
    """BERT's pooler and RoBERTa's head are alike: a tanh layer over the first token's state."""

    def __init__(self, artifact: Artifact, runner: Runner, outputs: int) -> None:
        self._runner = runner
        self._pooler = _read_layer(artifact, "pooler", runner.width, runner.width)
        self._head = _read_layer(artifact, "head", runner.width, outputs)

    def pooled(self, reading: Reading) -> Floats:
        """[windows, width]."""
        parts = reading.parts(self._runner.window)
        firsts = np.array([next(self._runner.run(part))[0].copy() for part in parts], np.float64)
        pooled: Floats = np.tanh(firsts @ self._pooler[0] + self._pooler[1])
        return pooled

    def logits(self, pooled: Floats) -> Floats:
        logits: Floats = pooled @ self._head[0] + self._head[1]
        return logits


def _read_layer(artifact: Artifact, name: str, inputs: int, outputs: int) -> tuple[Floats, Floats]:
    weight = artifact.bounded(f"{name}.weight", np.float32, (inputs, outputs), WEIGHT_LIMIT)
    return weight, artifact.bounded(f"{name}.bias", np.float32, (outputs,), WEIGHT_LIMIT)
