"""Finds the files of a Hugging Face checkpoint in an archive, and tells what kind it is."""

import re
from pathlib import Path, PurePosixPath
from typing import Any

from pydantic import BaseModel, Field

from syntagma.core.algorithm import Task
from syntagma.core.errors import InvalidInputError
from syntagma.formats.files.archives import Archive
from syntagma.neural.imported.folder import ModelFolder
from syntagma.neural.transformer.checkpoint import Architecture
from syntagma.neural.transformer.tensors import Tensors

_WEIGHTS = "model.safetensors"
_INDEX = "model.safetensors.index.json"
_VOCABULARY_FILES = ("vocab.txt", "merges.txt")
_OTHER_WEIGHTS = (
    "pytorch_model.bin",
    "pytorch_model.bin.index.json",
    "tf_model.h5",
    "flax_model.msgpack",
)
_CONVERT = (
    "Load the model in the library that made it, and save it again with save_pretrained, which "
    "writes safetensors."
)


class _Index(BaseModel):
    """model.safetensors.index.json."""

    weight_map: dict[str, str] = {}


class _Origin(BaseModel):
    """What config.json says of where the model came from."""

    name: Any = Field(None, alias="_name_or_path")
    sbert_ce_default_activation_function: Any = None
    sentence_transformers: Any = None

    def is_cross_encoder(self) -> bool:
        """Its architecture is that of a classifier with one label, so only these can tell."""
        by_library = self.sbert_ce_default_activation_function or self.sentence_transformers
        return bool(by_library or re.search("rerank|cross-encoder", str(self.name).lower()))


class CheckpointFolder(ModelFolder):
    """The files are found by name, under any outer folders. Weights are read only on request."""

    def __init__(self, path: Path) -> None:
        self._archive = archive = Archive(path)
        # Old releases of sentence-transformers keep the transformer in a folder beside 1_Pooling.
        folder = archive.folder_of("sentence_bert_config.json") or archive.folder_of("config.json")
        if folder is None or folder / "config.json" not in archive.names:
            raise _no_config(archive)
        super().__init__(archive, folder, [folder / name for name in _VOCABULARY_FILES])
        self.architecture = self.settings(folder / "config.json", Architecture)
        self.architecture.family()
        self._shards = self._find_shards()

    def has(self, name: str) -> bool:
        """Whether a file lies beside config.json, even one that is not read."""
        return self.folder / name in self._archive.names

    def content(self, name: PurePosixPath) -> bytes:
        pickled = name.with_name(_OTHER_WEIGHTS[0])
        if name not in self and name.name == _WEIGHTS and pickled in self._archive.names:
            raise _not_safetensors(pickled)
        return super().content(name)

    def task(self) -> Task:
        if self.architecture.is_for("ForSequenceClassification"):
            origin = self.settings(self.folder / "config.json", _Origin)
            has_one_output = len(self.model.id2label or ()) == 1
            return (
                Task.RERANKER if has_one_output and origin.is_cross_encoder() else Task.CLASSIFIER
            )
        pooling_files = ("modules.json", "1_Pooling/config.json")
        is_pooled = any(self.root / name in self for name in pooling_files)
        return Task.ENCODER if is_pooled else Task.BASE

    def tensors(self) -> Tensors:
        files = self._archive.read(self._shards)
        return Tensors({name.name: content for name, content in files.items()})

    def _find_shards(self) -> set[PurePosixPath]:
        if self.has(_WEIGHTS):
            return {self.folder / _WEIGHTS}
        shards = set(self.settings(self.folder / _INDEX, _Index).weight_map.values())
        if absent := {self.folder / name for name in shards} - set(self._archive.names):
            raise InvalidInputError(
                f"file: {_INDEX} lists {min(absent).name:.200}, which the archive lacks. "
                f"{self.advice}"
            )
        if shards:
            return {self.folder / name for name in shards}
        if other := next(filter(self.has, _OTHER_WEIGHTS), None):
            raise _not_safetensors(self.folder / other)
        has_graph = any(name.suffix == ".onnx" for name in self._archive.names)
        advice = "To import its ONNX graph, give format=onnx." if has_graph else self.advice
        raise InvalidInputError(f"file: the archive has no {self.folder / _WEIGHTS}. {advice}")


def detect_task(path: Path) -> Task:
    return CheckpointFolder(path).task()


def _no_config(archive: Archive) -> InvalidInputError:
    if archive.folder_of("adapter_config.json") is not None:
        return InvalidInputError(
            "file: it holds only an adapter (adapter_config.json). Merge that into its model with "
            "merge_and_unload, and save the result."
        )
    return InvalidInputError(f"file: the archive has no config.json. {ModelFolder.advice}")


def _not_safetensors(name: PurePosixPath) -> InvalidInputError:
    return InvalidInputError(
        f"file: the weights are only in {name!s:.200}. Only safetensors are read, since loading "
        f"them runs no code. {_CONVERT}",
        code="no_safetensors",
    )
