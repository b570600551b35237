"""Sparse and dense matrices. SciPy is not imported until the first sparse one is needed."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from syntagma.core.arrays import Array, Floats, Ints

Matrix = Any
"""A `scipy.sparse.csr_array`."""


def sparse(*content: Any, shape: tuple[int, int] | None = None) -> Matrix:
    """From a dense array, from `(values, (rows, columns))`, or from values, columns, offsets."""
    from scipy.sparse import csr_array

    return csr_array(content if len(content) > 1 else content[0], shape, np.float32)


def count_cells(rows: Ints, columns: Ints, shape: tuple[int, int]) -> Matrix:
    """How many times each (row, column) is listed."""
    cells, counts = np.unique(rows.astype(np.int64) << 32 | columns, return_counts=True)
    offsets = cells.searchsorted(np.arange(shape[0] + 1) << 32)
    return sparse(counts, cells.astype(np.int32), offsets.astype(np.int32), shape=shape)


def with_values(matrix: Matrix, values: Array) -> Matrix:
    """The same cells with other values. The indexes are shared, not copied."""
    return sparse(values, matrix.indices, matrix.indptr, shape=matrix.shape)


def presence(counts: Matrix) -> Matrix:
    return with_values(counts, np.ones(counts.nnz, np.float32))


def stack(matrices: Sequence[Matrix], *, side_by_side: bool = False) -> Matrix:
    from scipy.sparse import hstack, vstack

    if len(matrices) == 1:
        return matrices[0]
    return (hstack if side_by_side else vstack)(matrices, format="csr")


def by_label(counts: Matrix, targets: Array) -> Floats:
    """Sum counts [texts, features] over the texts of each label: [features, labels]."""
    totals: Floats = (sparse(targets).T.tocsr() @ counts).toarray().T.astype(np.float64)
    return totals


def column_sums(matrix: Matrix) -> Floats:
    sums: Floats = np.bincount(matrix.indices, matrix.data, matrix.shape[1]).astype(np.float64)
    return sums


def cell_rows(matrix: Matrix) -> Ints:
    """The row of each stored cell."""
    return np.repeat(np.arange(matrix.shape[0], dtype=np.int32), np.diff(matrix.indptr))


def unit_rows(vectors: Floats) -> Floats:
    """Scale each row of a dense array to length 1. Zeros stay zeros."""
    unit: Floats = vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-12)
    return unit


def rescale_rows(vectors: Floats, length: float) -> Floats:
    """As `unit_rows`, but in place, to any length, and rounded as stored networks expect."""
    vectors *= length / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-6)
    return vectors
