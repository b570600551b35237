"""Reads a network's weights from an artifact."""

import numpy as np

from syntagma.core.arrays import Floats
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError


def read_weights(artifact: Artifact, name: str, *shape: int | None) -> Floats:
    """Weights are stored as float16, and returned as finite float32."""
    weights = artifact.array(name, np.float16, shape).astype(np.float32)
    if not weights.size or not np.isfinite(weights).all():
        raise InvalidArtifactError(f"Array {name!r} is empty or holds an infinity.")
    return weights


def read_linear(artifact: Artifact, name: str, inputs: int, outputs: int) -> tuple[Floats, Floats]:
    weight = read_weights(artifact, f"{name}.weight", inputs, outputs)
    return weight, read_weights(artifact, f"{name}.bias", outputs)
