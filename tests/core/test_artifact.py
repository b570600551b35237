import numpy as np
import pytest
from pydantic import BaseModel

from syntagma.core.artifact import Artifact, pack_strings
from syntagma.core.errors import InvalidArtifactError


class Config(BaseModel):
    order: int


@pytest.fixture
def artifact(tmp_path):
    arrays = {
        "ids": np.arange(6, dtype=np.int32).reshape(3, 2).T,
        "none": np.zeros((0, 4), np.float16),
        "broken": np.array([1, np.nan], np.float32),
        "words": pack_strings(["tea", "🍵", "a\0\n"]),
    }
    part = Artifact(Config(order=1), {"ids": np.array([9], np.uint8)})
    Artifact(Config(order=3), arrays).with_part("inner", part).write(tmp_path / "model")
    return Artifact.read(tmp_path / "model")


def test_what_is_written_reads_back_read_only(artifact):
    ids = artifact.array("ids", np.int32, (2, None), within=range(6))
    assert ids.tolist() == [[0, 2, 4], [1, 3, 5]]
    assert not ids.flags.writeable
    assert artifact.array("none", np.float16, (None, 4)).size == 0
    assert artifact.strings("words") == ["tea", "🍵", "a\0\n"]
    assert (artifact.config(Config).order, artifact.part("inner").config(Config).order) == (3, 1)
    assert artifact.part("inner").array("ids", np.uint8, (1,)).tolist() == [9]


@pytest.mark.parametrize(
    ("name", "dtype", "shape", "within", "fault"),
    [
        ("absent", np.int32, (None,), None, "no array"),
        ("ids", np.int64, (2, 3), None, "expected int64"),
        ("ids", np.int32, (3, None), None, "expected"),
        ("ids", np.int32, (2, 3), range(5), "outside"),
        ("broken", np.float32, (2,), None, "NaN"),
    ],
)
def test_arrays_are_checked(artifact, name, dtype, shape, within, fault):
    with pytest.raises(InvalidArtifactError, match=fault):
        artifact.array(name, dtype, shape, within=within)


@pytest.mark.parametrize("weight", [-11, 11, np.inf, -np.inf])
def test_weights_are_bounded_on_both_sides(weight):
    artifact = Artifact({}, {"fit": np.array([-10.0, 10]), "unfit": np.array([0.0, weight])})
    assert artifact.bounded("fit", np.float64, (2,), 10).tolist() == [-10, 10]
    with pytest.raises(InvalidArtifactError, match="beyond 10"):
        artifact.bounded("unfit", np.float64, (2,), 10)


def test_another_kind_of_file_is_refused(tmp_path):
    (tmp_path / "model").write_bytes(b"\x80\x04not tensors")
    with pytest.raises(InvalidArtifactError, match="safetensors"):
        Artifact.read(tmp_path / "model")
