from itertools import accumulate

import numpy as np
import pytest

from syntagma.numeric.ragged import offsets_of, places_in_runs, starts_of


@pytest.mark.parametrize("runs", [0, 1, 50])
def test_runs_agree_with_plain_lists(runs):
    firsts, sizes = np.random.default_rng(runs).integers([[100], [4]], size=(2, runs))
    lists = [range(first, first + size) for first, size in zip(firsts, sizes, strict=True)]
    starts = list(accumulate(map(len, lists), initial=0))
    assert starts_of(sizes).tolist() == offsets_of(lists).tolist() == starts
    assert places_in_runs(firsts, sizes).tolist() == [place for own in lists for place in own]


def test_starts_do_not_overflow_the_type_of_the_sizes():
    assert starts_of(np.array([200, 200], np.uint8)).tolist() == [0, 200, 400]
