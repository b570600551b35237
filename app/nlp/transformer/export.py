"""Finds the files of a sentence-transformers or Hugging Face export in an archive."""

import io
from pathlib import Path, PurePosixPath
from typing import NoReturn, TypeVar

import numpy as np
from pydantic import BaseModel, PositiveInt, RootModel, ValidationError

from app.errors import InvalidInputError
from app.nlp.arrays import Array
from app.nlp.classify.labels import Label
from app.nlp.formats.archives import Archive
from app.nlp.formats.decoding import open_text
from app.nlp.transformer.network import MAX_TOKENS

_USUAL_TOKENS = 512
_UNLIMITED = 10**6  # transformers writes a huge number when it knows no limit
# These count positions from after the padding index, and so have two fewer than they list.
_OFFSET_POSITIONS = {"roberta", "xlm-roberta", "xlm-roberta-xl", "camembert", "mpnet", "longformer"}

Settings = TypeVar("Settings", bound=BaseModel)


class ModelSettings(BaseModel):
    """config.json."""

    model_type: str | None = None
    max_position_embeddings: int | None = None
    id2label: dict[int, Label] | None = None
    problem_type: str | None = None


class SentenceSettings(BaseModel):
    """sentence_bert_config.json."""

    max_seq_length: PositiveInt | None = None
    do_lower_case: bool = False


class _TokenizerSettings(BaseModel):
    """tokenizer_config.json."""

    model_max_length: float | None = None


class Module(BaseModel):
    path: str
    type: str


class Modules(RootModel[list[Module]]):
    """modules.json."""

    root: list[Module] = []


class Export:
    """The files are found by name, under any outer folders."""

    def __init__(self, path: Path) -> None:
        archive = Archive(path)
        self.folder = archive.folder_of("tokenizer.json") or _missing("tokenizer.json")
        self.root = archive.folder_of("modules.json") or self.folder
        self._graph = _choose_graph(archive, self.folder)
        wanted = {
            name
            for name in archive.names
            if name.suffix == ".json" or (name.suffix == ".safetensors" and "Dense" in str(name))
        }
        self._files = archive.read({self._graph, *wanted})
        self.model = self.settings(self.folder / "config.json", ModelSettings)
        self.sentence = self.settings(self.folder / "sentence_bert_config.json", SentenceSettings)
        self.warnings: list[str] = []

    def __contains__(self, name: PurePosixPath) -> bool:
        return name in self._files

    def content(self, name: PurePosixPath) -> bytes:
        return self._files[name] if name in self else _missing(str(name))

    def settings(self, name: PurePosixPath, schema: type[Settings]) -> Settings:
        """A JSON file's settings, or the defaults if there is no such file."""
        try:
            return schema.model_validate_json(self._text(name)) if name in self else schema()
        except ValidationError as error:
            fault = error.errors()[0]
            place = " ".join([str(name), *map(str, fault["loc"])])
            raise InvalidInputError(f"file: {place:.200}: {fault['msg']}.") from None

    def arrays(self) -> dict[str, Array]:
        tokenizer = self._text(self.folder / "tokenizer.json").encode()
        files = {"graph": self.content(self._graph), "tokenizer": tokenizer}
        return {name: np.frombuffer(content, np.uint8) for name, content in files.items()}

    def max_tokens(self) -> int:
        """The length that the model was set up for, within what its positions allow."""
        tokenizer = self.settings(self.folder / "tokenizer_config.json", _TokenizerSettings)
        positions = self.model.max_position_embeddings
        if positions and self.model.model_type in _OFFSET_POSITIONS:
            positions -= 2
        stated = (self.sentence.max_seq_length or tokenizer.model_max_length, positions)
        limits = [int(limit) for limit in stated if limit and 0 < limit < _UNLIMITED]
        if not limits:
            self.warnings.append(f"The export states no maximum length; {_USUAL_TOKENS} is used.")
        elif min(limits) > MAX_TOKENS:
            self.warnings.append(f"Texts are cut at {MAX_TOKENS:,} tokens, not {min(limits):,}.")
        return min(min(limits, default=_USUAL_TOKENS), MAX_TOKENS)

    def _text(self, name: PurePosixPath) -> str:
        try:
            with open_text(io.BytesIO(self.content(name))) as text:
                return "".join(text.blocks())
        except InvalidInputError as error:
            raise InvalidInputError(f"file: {name}: {error.detail}") from None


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
    return graphs[0] if graphs else _missing("model.onnx")


def _missing(name: str) -> NoReturn:
    raise InvalidInputError(
        f"file: the archive has no {name:.200}. Export the model to ONNX and archive the whole "
        "folder, with files and not links in it (tar -h)."
    )
