"""What one model changes in its base: a low-rank term for each matrix, and two small tables."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from pydantic import BaseModel, Field

from syntagma.core.arrays import Floats
from syntagma.core.artifact import Artifact
from syntagma.neural.transformer.base import Base
from syntagma.neural.transformer.config import CASES, MAX_POSITIONS
from syntagma.neural.transformer.matrices import StoredMatrix, matrix_arrays

ADAPTER = "adapter"  # the name of the part of a model's artifact that holds it
MARKS = 4  # none, and three whose meaning each task chooses

_SMALLEST_PEAK = 0.01


class AdapterConfig(BaseModel):
    window: int = Field(ge=16, le=MAX_POSITIONS)


class LinearChange(NamedTuple):
    up: Floats  # [outputs, rank]
    down: Floats  # [rank, inputs]
    peaks: Floats  # [inputs]: the largest size of each on some training texts


class Adapter:
    def __init__(self, artifact: Artifact, base: Base) -> None:
        hidden = base.config.hidden_size
        self.window = artifact.config(AdapterConfig).window
        self.cases = StoredMatrix.read(artifact, "cases", CASES, hidden)[:]
        self.marks = StoredMatrix.read(artifact, "marks", MARKS, hidden)[:]
        self._factors, self._peaks = {}, {}
        for name, (outputs, inputs) in base.config.linear_layers().items():
            down = StoredMatrix.read(artifact, f"{name}.down", None, inputs)
            up = StoredMatrix.read(artifact, f"{name}.up", len(down.values), outputs)
            self._factors[name] = (up, down)
            self._peaks[name] = artifact.bounded(f"{name}.peaks", np.float32, (inputs,))

    def change(self, name: str) -> Floats:
        """What to add to the base's matrix of this name."""
        up, down = self._factors[name]
        return up[:].T @ down[:]

    def factors(self, name: str) -> tuple[Floats, Floats]:
        """The two factors of `change`: [outputs, rank] and [rank, inputs]."""
        up, down = self._factors[name]
        return up[:].T, down[:]

    def input_scales(self, name: str) -> Floats:
        """What to divide that matrix's inputs by before rounding them (Xiao et al. 2023).

        A few inputs are twenty times the size of the rest, which would leave those few bits.
        Moving half of that into the weights halves the error of the states.
        """
        peaks = self._peaks[name]
        usual = max(float(np.median(peaks)), _SMALLEST_PEAK)
        scales: Floats = np.sqrt(np.maximum(peaks / usual, 1))
        return scales


def adapter_artifact(
    config: AdapterConfig, changes: Mapping[str, LinearChange], cases: Floats, marks: Floats
) -> Artifact:
    arrays = matrix_arrays("cases", cases, exact=True) | matrix_arrays("marks", marks, exact=True)
    for name, (up, down, peaks) in changes.items():
        arrays[f"{name}.peaks"] = peaks
        arrays |= matrix_arrays(f"{name}.up", up.T) | matrix_arrays(f"{name}.down", down)
    return Artifact(config, arrays)
