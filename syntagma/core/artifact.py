"""A model at rest: JSON and read-only arrays, in one safetensors file that is memory-mapped."""

import json
import mmap
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Self, TypeVar

import numpy as np
import safetensors
import safetensors.numpy
from numpy.typing import DTypeLike
from pydantic import BaseModel, ValidationError

from syntagma.core.arrays import Array, Floats
from syntagma.core.errors import InvalidArtifactError

FORMAT_VERSION = 1

_DTYPES = {
    "BOOL": "?",
    **{f"U{size * 8}": f"<u{size}" for size in (1, 2, 4, 8)},
    **{f"I{size * 8}": f"<i{size}" for size in (1, 2, 4, 8)},
    **{f"F{size * 8}": f"<f{size}" for size in (2, 4, 8)},
}

_Config = TypeVar("_Config", bound=BaseModel)


class Artifact:
    """What a trainer produces and a loader reads.

    An artifact may come from a stranger's archive, so its contents are reached only through
    accessors that check them, and compiled code can trust what they return.
    """

    def __init__(self, config: BaseModel | Mapping[str, Any], arrays: Mapping[str, Array]) -> None:
        self._config = config.model_dump(mode="json") if isinstance(config, BaseModel) else config
        self._arrays = {name: _read_only(array) for name, array in arrays.items()}
        self._memory: mmap.mmap | None = None

    def config(self, schema: type[_Config]) -> _Config:
        try:
            return schema.model_validate(self._config)
        except ValidationError as error:
            fault = error.errors()[0]
            place = ".".join(map(str, fault["loc"]))
            raise InvalidArtifactError(f"Model configuration {place}: {fault['msg']}.") from None

    def __contains__(self, name: str) -> bool:
        return name in self._arrays

    def array(
        self,
        name: str,
        dtype: DTypeLike,
        shape: tuple[int | None, ...],
        *,
        within: range | None = None,
    ) -> Array:
        """Return an array of this type and shape (None is any size), with no NaN in it.

        Give `within` for every array whose values index another.
        """
        if name not in self._arrays:
            raise InvalidArtifactError(f"The model has no array {name!r}.")
        array = self._arrays[name]
        fits = array.ndim == len(shape) and all(
            wanted in (None, size) for wanted, size in zip(shape, array.shape, strict=True)
        )
        if array.dtype != dtype or not fits:
            raise InvalidArtifactError(
                f"Array {name!r} is {array.dtype} {array.shape}; "
                f"expected {np.dtype(dtype)} {shape}."
            )
        if array.size and array.dtype.kind == "f" and np.isnan(array.min()):
            raise InvalidArtifactError(f"Array {name!r} holds NaN.")
        if array.size and within is not None:
            low, high = int(array.min()), int(array.max())
            if low not in within or high not in within:
                raise InvalidArtifactError(
                    f"Array {name!r} holds values from {low} to {high}, outside {within}."
                )
        return array

    def bounded(
        self, name: str, dtype: DTypeLike, shape: tuple[int | None, ...], limit: float = 1e9
    ) -> Floats:
        """Return weights within ±`limit`, so that no text can make their sum overflow."""
        array = self.array(name, dtype, shape)
        if max(float(array.max(initial=0)), -float(array.min(initial=0))) > limit:
            raise InvalidArtifactError(f"Array {name!r} holds values beyond {limit:g}.")
        return array

    def strings(self, name: str) -> list[str]:
        """Read a list written by `pack_strings`."""
        try:
            strings = json.loads(self.array(name, np.uint8, (None,)).tobytes())
        except (ValueError, RecursionError):
            strings = None
        if not isinstance(strings, list) or not all(isinstance(item, str) for item in strings):
            raise InvalidArtifactError(f"Array {name!r} is not a list of strings.")
        return strings

    def with_part(self, name: str, part: "Artifact") -> "Artifact":
        """Carry another model inside this one, such as the tokenizer that it was trained with."""
        arrays = {f"{name}/{key}": array for key, array in part._arrays.items()}
        config = pack_strings([json.dumps(part._config)])
        return Artifact(self._config, {**self._arrays, **arrays, name: config})

    def part(self, name: str) -> "Artifact":
        prefix = f"{name}/"
        arrays = {
            key.removeprefix(prefix): array
            for key, array in self._arrays.items()
            if key.startswith(prefix)
        }
        return Artifact(_parse_config("".join(self.strings(name))), arrays)

    def write(self, path: Path) -> None:
        config = json.dumps(self._config, allow_nan=False)
        safetensors.numpy.save_file(self._arrays, path, metadata={"config": config})

    @classmethod
    def read(cls, path: Path) -> Self:
        """Map the file, so that processes which load one model share its memory."""
        try:
            # The library validates the layout, but its own reader would copy every array.
            with safetensors.safe_open(path, "np") as opened:
                config = (opened.metadata() or {}).get("config", "{}")
        except safetensors.SafetensorError as error:
            raise InvalidArtifactError(f"The model file is not safetensors: {error}.") from None
        with path.open("rb") as file:
            memory = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        body = 8 + int.from_bytes(memory[:8], "little")
        header = json.loads(memory[8:body])
        header.pop("__metadata__", None)
        arrays = {}
        for name, entry in header.items():
            if entry["dtype"] not in _DTYPES:
                raise InvalidArtifactError(f"Array {name!r} has unknown type {entry['dtype']}.")
            start, end = entry["data_offsets"]
            data = memoryview(memory)[body + start : body + end]
            arrays[name] = np.frombuffer(data, _DTYPES[entry["dtype"]]).reshape(entry["shape"])
        artifact = cls(_parse_config(config), arrays)
        artifact._memory = memory
        return artifact

    def release_pages(self) -> None:
        """After loading, which read every page: only those that are used again will come back."""
        if self._memory is not None and hasattr(mmap, "MADV_DONTNEED"):
            self._memory.madvise(mmap.MADV_DONTNEED)


def pack_strings(strings: Iterable[str]) -> Array:
    """Store a long list of strings, such as a vocabulary, as an array."""
    encoded = json.dumps(list(strings), ensure_ascii=False, separators=(",", ":")).encode()
    return np.frombuffer(encoded, np.uint8)


def _parse_config(text: str) -> dict[str, Any]:
    try:
        config = json.loads(text)
    except (ValueError, RecursionError):
        config = None
    if not isinstance(config, dict):
        raise InvalidArtifactError("The model's configuration is not a JSON object.")
    return config


def _read_only(array: Array) -> Array:
    # Kernels are compiled per array type, and "read-only" is part of the type: a model fresh
    # from training must look like one read from disk.
    view: Array = np.require(array, requirements=["C", "A"]).view()
    view.flags.writeable = False
    return view
