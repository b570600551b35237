import numpy as np
import pytest

from syntagma.numeric.top_k import largest, largest_unordered, top_of_rows


@pytest.mark.parametrize("size", [0, 1, 30, 256, 257, 2000])
@pytest.mark.parametrize("above", [None, -np.inf, 0, 18, 99])
def test_the_largest_are_those_of_a_stable_sort(size, above):
    values = np.random.default_rng(size).choice([-np.inf, *range(-20, 20)], size)
    ranked = sorted(range(size), key=lambda index: -values[index])
    wanted = [index for index in ranked if above is None or values[index] > above]
    for count in (0, 1, 7, 64, 300, size, size + 1):
        assert largest(values, count, above=above).tolist() == wanted[:count]


@pytest.mark.parametrize("count", [1, 5, 39, 40, 500])
def test_the_variants_find_the_same_values_in_spite_of_ties(count):
    values = np.random.default_rng(count).integers(15, size=(6, 40)).astype(float)
    chosen = largest_unordered(values, count)
    assert len(set(chosen)) == len(chosen)
    assert sorted(values.ravel()[chosen]) == sorted(values.ravel())[-count:]
    for row, columns in zip(values, top_of_rows(values, count), strict=True):
        assert len(set(columns)) == len(columns)
        assert row[columns].tolist() == sorted(row, reverse=True)[:count]
