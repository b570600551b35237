import math

import numpy as np
import pytest

from syntagma.numeric.matrices import cell_rows, rescale_rows, sparse, unit_rows


def test_rows_are_scaled_and_zeros_stay_zeros():
    vectors = np.random.default_rng(0).normal(size=(5, 4))
    vectors[2] = 0
    expected = np.array([row / (math.hypot(*row) or 1) for row in vectors])
    assert unit_rows(vectors) == pytest.approx(expected)
    rescale_rows(vectors, 3)
    assert vectors == pytest.approx(3 * expected)


def test_each_cell_knows_its_row():
    counts = np.random.default_rng(0).poisson(0.3, (12, 4))
    assert cell_rows(sparse(counts)).tolist() == np.nonzero(counts)[0].tolist()
