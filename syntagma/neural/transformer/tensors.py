"""The weights in a stranger's safetensors files, by name, as float32."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import safetensors

from syntagma.core.arrays import Floats
from syntagma.core.errors import InvalidInputError

_FLOAT_TYPES = {"F16": "<f2", "BF16": "<u2", "F32": "<f4", "F64": "<f8"}
_OLD_ENDINGS = {"LayerNorm.gamma": "LayerNorm.weight", "LayerNorm.beta": "LayerNorm.bias"}
_LFS_POINTER = b"version https://git-lfs"


class Tensors:
    def __init__(self, files: Mapping[str, bytes]) -> None:
        """`files` holds the content of one file, or of every shard, by name."""
        self._source = next(iter(files)) if len(files) == 1 else "the checkpoint"
        self._entries = {
            _modern(name): entry
            for file, content in files.items()
            for name, entry in _deserialize(file, content)
        }
        self.names = sorted(self._entries)
        self.unread = set(self.names)

    def __contains__(self, name: str) -> bool:
        return name in self._entries

    def floats(self, name: str, shape: tuple[int | None, ...]) -> Floats:
        """In `shape`, None is any size."""
        if name not in self:
            raise InvalidInputError(f"file: {self._source} has no weight {name:.200}.")
        entry, place = self._entries[name], f"file: {name:.200} in {self._source}"
        kind, found = entry["dtype"], tuple(entry["shape"])
        if kind not in _FLOAT_TYPES:
            raise InvalidInputError(
                f"{place} has the type {kind}. Save the model unquantised, as one of: "
                f"{', '.join(_FLOAT_TYPES)}."
            )
        if len(found) != len(shape) or any(
            wanted not in (None, size) or not size
            for wanted, size in zip(shape, found, strict=True)
        ):
            expected = ", ".join("any" if size is None else str(size) for size in shape)
            raise InvalidInputError(
                f"{place} has the shape {list(found)!s:.80}, and the model's settings call for "
                f"[{expected}]."
            )
        values = np.frombuffer(entry["data"], _FLOAT_TYPES[kind]).reshape(found)
        if kind == "BF16":  # the upper half of a float32
            values = (values.astype(np.uint32) << 16).view(np.float32)
        with np.errstate(over="ignore"):
            weight = values.astype(np.float32, copy=False)
        if not np.isfinite(weight).all():
            raise InvalidInputError(f"{place} holds NaN or infinity.")
        self.unread.discard(name)
        return weight


def _deserialize(file: str, content: bytes) -> list[tuple[str, dict[str, Any]]]:
    """The library's NumPy reader would refuse bfloat16."""
    if content.startswith(_LFS_POINTER):
        raise InvalidInputError(
            f"file: {file} is a Git LFS pointer. Fetch the real file with `git lfs pull`."
        )
    try:
        return list(safetensors.deserialize(content))  # type: ignore[no-untyped-call]
    except safetensors.SafetensorError as error:
        raise InvalidInputError(
            f"file: {file} is not a whole safetensors file ({error!s:.200})."
        ) from None


def _modern(name: str) -> str:
    for old, new in _OLD_ENDINGS.items():
        if name.endswith(old):
            return name.removesuffix(old) + new
    return name
