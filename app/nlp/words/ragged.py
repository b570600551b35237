"""Lists of unequal length, stored as one flat array and the offset at which each starts."""

import numpy as np

from app.errors import InvalidArtifactError
from app.nlp.arrays import Ints
from app.nlp.artifact import Artifact


def read_offsets(artifact: Artifact, name: str, lists: int, items: int) -> Ints:
    """[lists + 1], rising from 0 to `items`."""
    offsets = artifact.array(name, np.int64, (lists + 1,), within=range(items + 1))
    if offsets[0] != 0 or offsets[-1] != items or (np.diff(offsets) < 0).any():
        raise InvalidArtifactError(f"Array {name!r} does not rise from 0 to {items}.")
    return offsets
