"""Finds the files of a sentence-transformers or Hugging Face export in an archive."""

from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np
from pydantic import BaseModel

from syntagma.core.arrays import Array
from syntagma.core.errors import InvalidInputError
from syntagma.formats.files.archives import Archive
from syntagma.neural.imported.folder import ModelFolder, missing
from syntagma.neural.imported.reading import MAX_TOKENS, Side

EXPORT_FILES = (".json", ".onnx", ".safetensors")  # the endings of those that are read

_USUAL_TOKENS = 512


class _Truncation(BaseModel):
    direction: str = "Right"


class _TokenizerFile(BaseModel):
    """tokenizer.json."""

    truncation: _Truncation | None = None


class Export(ModelFolder):
    """The files are found by name, under any outer folders."""

    advice = (
        "Export the model to ONNX and archive the whole folder, with files and not links in it "
        "(tar -h)."
    )

    def __init__(self, path: Path) -> None:
        archive = Archive(path)
        folder = archive.folder_of("tokenizer.json") or missing("tokenizer.json", self.advice)
        self._graph = _choose_graph(archive, folder)
        super().__init__(archive, folder, [self._graph])

    def arrays(self) -> dict[str, Array]:
        files = {"graph": self.content(self._graph), "tokenizer": self.tokenizer_json()}
        return {name: np.frombuffer(content, np.uint8) for name, content in files.items()}

    def max_tokens(self) -> int:
        stated = self.stated_length()
        if stated is None:
            self.warnings.append(f"The export states no maximum length; {_USUAL_TOKENS} is used.")
        elif stated > MAX_TOKENS:
            self.warnings.append(f"Texts are cut at {MAX_TOKENS:,} tokens, not {stated:,}.")
        return min(stated or _USUAL_TOKENS, MAX_TOKENS)

    def reading_settings(self) -> dict[str, Any]:
        return {"verbatim": True, "truncation_side": self.truncation_side()}

    def truncation_side(self) -> Side:
        if self.tokenizer.truncation_side:
            return self.tokenizer.truncation_side
        truncation = self.settings(self.folder / "tokenizer.json", _TokenizerFile).truncation
        return "left" if truncation and truncation.direction == "Left" else "right"


def _choose_graph(archive: Archive, folder: PurePosixPath) -> PurePosixPath:
    graphs = [name for name in archive.names if name.suffix == ".onnx"]
    for usual in (folder / "model.onnx", folder / "onnx/model.onnx"):
        if usual in graphs:
            return usual
    if len(graphs) > 1:
        raise InvalidInputError(
            f"file: it holds {len(graphs)} .onnx files, such as {graphs[0]} and {graphs[1]}. "
            "Keep one, or name the one to use model.onnx."
        )
    if not graphs and any(name.name == "model.safetensors" for name in archive.names):
        missing("model.onnx", "To import its safetensors as they are, give format=huggingface.")
    return graphs[0] if graphs else missing("model.onnx", Export.advice)
