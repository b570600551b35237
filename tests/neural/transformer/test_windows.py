import numpy as np
import pytest

from syntagma.neural.transformer.windows import COLUMNS, ID, Reading


def numbered(pieces, head, tail):
    rows = np.zeros((head + pieces + tail, COLUMNS), np.int64)
    rows[:, ID] = np.arange(len(rows))
    return Reading(rows, head, tail, np.zeros((pieces, 2), np.int64))


@pytest.mark.parametrize(("head", "tail"), [(1, 1), (9, 1), (0, 0)])
@pytest.mark.parametrize("size", [16, 37])
def test_windows_keep_every_row_once_and_repeat_the_frame(head, tail, size):
    for pieces in range(1, 200):
        reading = numbered(pieces, head, tail)
        windows = list(reading.windows(size))
        kept = np.concatenate([window.rows[window.kept] for window in windows])
        assert np.array_equal(kept, reading.rows)
        for rows, _ in windows:
            assert len(rows) <= size
            assert np.array_equal(rows[:head], reading.rows[:head])
            assert np.array_equal(rows[len(rows) - tail :], reading.rows[len(reading) - tail :])


def test_a_kept_piece_has_context_on_both_sides():
    windows = list(numbered(1000, 1, 1).windows(130))
    assert all(window.kept.start > 8 for window in windows[1:])
    assert all(len(window.rows) - window.kept.stop > 8 for window in windows[:-1])
