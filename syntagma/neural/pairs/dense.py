"""A linear layer that is stored in eight bits and served in floats."""

import numpy as np

from syntagma.core.arrays import Floats
from syntagma.core.artifact import Artifact
from syntagma.neural.transformer.matrices import WEIGHT_LIMIT, StoredMatrix


class Dense:
    def __init__(self, artifact: Artifact, name: str, inputs: int, outputs: int) -> None:
        stored = StoredMatrix.read(artifact, f"{name}.weight", outputs, inputs)
        self.weight = np.ascontiguousarray(stored[:].T)
        self.bias = artifact.bounded(f"{name}.bias", np.float32, (outputs,), WEIGHT_LIMIT)

    def __call__(self, values: Floats) -> Floats:
        outputs: Floats = values @ self.weight + self.bias
        return outputs
