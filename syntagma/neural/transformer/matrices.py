"""Matrices at rest: eight bits with a scale for each row, or else floats."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from syntagma.core.arrays import Array, Floats, Ints
from syntagma.core.artifact import Artifact

WEIGHT_LIMIT = 1e4  # far past any trained weight, and too small for a sum to overflow


def quantize_rows(matrix: Floats) -> tuple[Array, Floats]:
    """int8 [rows, columns], and the scale of each row."""
    scales = (np.maximum(np.abs(matrix).max(axis=1), 1e-12) / 127).astype(np.float32)
    return np.rint(matrix / scales[:, None]).astype(np.int8), scales


def matrix_arrays(name: str, matrix: Floats, *, exact: bool = False) -> dict[str, Array]:
    if exact:
        return {name: matrix.astype(np.float32, copy=False)}
    integers, scales = quantize_rows(matrix)
    return {name: integers, f"{name}.scales": scales}


@dataclass(frozen=True, slots=True)
class StoredMatrix:
    """Stays in the mapped file, so that a table of embeddings costs only the rows that are read."""

    values: Array
    scales: Floats | None

    @classmethod
    def read(cls, artifact: Artifact, name: str, rows: int | None, columns: int) -> Self:
        if f"{name}.scales" not in artifact:
            return cls(artifact.bounded(name, np.float32, (rows, columns), WEIGHT_LIMIT), None)
        values = artifact.array(name, np.int8, (rows, columns))
        scales = artifact.bounded(f"{name}.scales", np.float32, (len(values),), WEIGHT_LIMIT / 127)
        return cls(values, scales)

    def __getitem__(self, rows: Ints | slice) -> Floats:
        """A float32 copy of these rows."""
        found: Floats = self.values[rows].astype(np.float32)
        if self.scales is not None:
            found *= self.scales[rows][..., None]
        return found
