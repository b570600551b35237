import numpy as np
import pytest

from syntagma.core.errors import InvalidArtifactError
from syntagma.numeric.key_table import KEY_BITS, KeyIndex, find_row, key_table


def rows_by_dictionary(known, keys):
    rows = {key: row for row, key in enumerate(known.tolist())}
    return [rows.get(key, -1) for key in keys.tolist()]


@pytest.mark.parametrize("limit", [2**64, 2**58, 5000], ids=["spread", "uneven", "crowded"])
@pytest.mark.parametrize("kept", [slice(None), slice(1, -1, 2), slice(-1, None), slice(0)])
def test_an_index_agrees_with_a_dictionary(limit, kept):
    drawn = np.random.default_rng(0).integers(limit, size=2000, dtype=np.uint64)
    keys = np.union1d(drawn, np.array([0, 2**63, 2**64 - 1], np.uint64))
    found = KeyIndex(keys[kept]).find(np.stack([keys, keys[::-1]]))
    wanted = rows_by_dictionary(keys[kept], keys)
    assert found.dtype == np.int32
    assert found.tolist() == [wanted, wanted[::-1]]


@pytest.mark.parametrize("kept", [slice(None), slice(1, -1, 2), slice(0)])
def test_a_table_of_short_keys_agrees_with_a_dictionary(kept):
    keys = np.unique([0, 2**KEY_BITS - 1, *np.random.default_rng(0).integers(2**KEY_BITS, size=99)])
    table = key_table(keys[kept])
    assert table.rows == len(keys[kept])
    assert [find_row(table, key) for key in keys] == rows_by_dictionary(keys[kept], keys)


@pytest.mark.parametrize("keys", [[2, 1], [1, 1]])
def test_keys_must_ascend(keys):
    with pytest.raises(InvalidArtifactError, match="ascending"):
        KeyIndex(np.array(keys, np.uint64))
