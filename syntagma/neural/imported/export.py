"""Finds the files of a sentence-transformers or Hugging Face export in an archive."""

import io
import json
from pathlib import Path, PurePosixPath
from typing import Any, NoReturn, TypeVar

import numpy as np
from pydantic import AliasChoices, BaseModel, Field, PositiveInt, RootModel, ValidationError

from syntagma.core.arrays import Array
from syntagma.core.errors import InvalidInputError
from syntagma.formats.files.archives import Archive
from syntagma.formats.files.decoding import open_text
from syntagma.neural.imported.reading import MAX_TOKENS, Side
from syntagma.text.labels import Label

_USUAL_TOKENS = 512
_UNLIMITED = 10**6  # transformers writes a huge number when it knows no limit
# These count positions from after the padding index, and so have two fewer than they list.
_OFFSET_POSITIONS = {"roberta", "xlm-roberta", "xlm-roberta-xl", "camembert", "mpnet", "longformer"}
# Early releases of sentence-transformers named the settings file after the architecture.
_SENTENCE_FILES = [
    f"sentence_{name}_config.json"
    for name in ("bert", "roberta", "distilbert", "camembert", "albert", "xlm-roberta", "xlnet")
]
_GENERIC_TOKENIZERS = ("PreTrainedTokenizerFast", "TokenizersBackend")
# A part of tokenizer.json, its type and its field, and the setting that overrides that field.
_OVERRIDES = (
    ("normalizer", "BertNormalizer", "lowercase", "do_lower_case"),
    ("normalizer", "BertNormalizer", "strip_accents", "strip_accents"),
    ("normalizer", "BertNormalizer", "handle_chinese_chars", "tokenize_chinese_chars"),
    ("pre_tokenizer", "ByteLevel", "add_prefix_space", "add_prefix_space"),
)

Settings = TypeVar("Settings", bound=BaseModel)


class ModelSettings(BaseModel):
    """config.json."""

    model_type: str | None = None
    max_position_embeddings: int | None = None
    id2label: dict[int, Label] | None = None
    problem_type: str | None = None


class _TokenizerSettings(BaseModel):
    """tokenizer_config.json."""

    tokenizer_class: str | None = None
    model_max_length: float | None = None
    truncation_side: Side | None = None
    split_special_tokens: bool | None = None
    do_lower_case: bool | None = None
    strip_accents: bool | None = None
    tokenize_chinese_chars: bool | None = None
    add_prefix_space: bool | None = None


class _CallSettings(BaseModel, extra="allow"):
    """What sentence-transformers passes whenever it calls the tokenizer."""

    max_length: PositiveInt | None = None


class SentenceSettings(BaseModel):
    """sentence_bert_config.json."""

    max_seq_length: PositiveInt | None = None
    do_lower_case: bool = False
    processor_kwargs: _TokenizerSettings | None = Field(
        None, validation_alias=AliasChoices("processor_kwargs", "tokenizer_args")
    )
    processing_kwargs: dict[str, _CallSettings] = {}
    modality_config: dict[str, Any] = {}

    def text_calls(self) -> list[_CallSettings]:
        calls = self.processing_kwargs
        return [calls[name] for name in ("common", "text") if name in calls]


class _Truncation(BaseModel):
    direction: str = "Right"


class _TokenizerFile(BaseModel):
    """tokenizer.json."""

    truncation: _Truncation | None = None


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
        names = [self.folder / name for name in _SENTENCE_FILES]
        self.sentence = self.settings(
            next(filter(self._files.get, names), names[0]), SentenceSettings
        )
        self.tokenizer = self.settings(self.folder / "tokenizer_config.json", _TokenizerSettings)
        if overrides := self.sentence.processor_kwargs:
            self.tokenizer = self.tokenizer.model_copy(
                update=overrides.model_dump(exclude_unset=True)
            )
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
        tokenizer = _with_settings(
            self._text(self.folder / "tokenizer.json"), self.tokenizer
        ).encode()
        files = {"graph": self.content(self._graph), "tokenizer": tokenizer}
        return {name: np.frombuffer(content, np.uint8) for name, content in files.items()}

    def max_tokens(self) -> int:
        """The length that the model was set up for, within what its positions allow."""
        positions = self.model.max_position_embeddings
        if positions and self.model.model_type in _OFFSET_POSITIONS:
            positions -= 2
        overrides = self.sentence.processor_kwargs
        by_precedence = [
            *(call.max_length for call in self.sentence.text_calls()),
            overrides.model_max_length if overrides else None,
            self.sentence.max_seq_length,
            self.tokenizer.model_max_length,
        ]
        stated = (next(filter(None, by_precedence), None), positions)
        limits = [int(limit) for limit in stated if limit and 0 < limit < _UNLIMITED]
        if not limits:
            self.warnings.append(f"The export states no maximum length; {_USUAL_TOKENS} is used.")
        elif min(limits) > MAX_TOKENS:
            self.warnings.append(f"Texts are cut at {MAX_TOKENS:,} tokens, not {min(limits):,}.")
        return min(min(limits, default=_USUAL_TOKENS), MAX_TOKENS)

    def reading_settings(self) -> dict[str, Any]:
        return {"verbatim": True, "truncation_side": self.truncation_side()}

    def truncation_side(self) -> Side:
        if self.tokenizer.truncation_side:
            return self.tokenizer.truncation_side
        truncation = self.settings(self.folder / "tokenizer.json", _TokenizerFile).truncation
        return "left" if truncation and truncation.direction == "Left" else "right"

    def _text(self, name: PurePosixPath) -> str:
        try:
            with open_text(io.BytesIO(self.content(name))) as text:
                return "".join(text.blocks())
        except InvalidInputError as error:
            raise InvalidInputError(f"file: {name}: {error.detail}") from None


def _with_settings(definition: str, settings: _TokenizerSettings) -> str:
    """Where tokenizer_config.json and tokenizer.json disagree, transformers follows the first."""
    if settings.tokenizer_class in _GENERIC_TOKENIZERS:
        return definition
    stated = settings.model_dump(exclude_none=True)
    try:
        tokenizer = json.loads(definition)
        changes = [
            (tokenizer[part], field, stated[setting])
            for part, kind, field, setting in _OVERRIDES
            if setting in stated and (tokenizer.get(part) or {}).get("type") == kind
        ]
    except (ValueError, AttributeError, RecursionError):
        return definition  # loading it says what is wrong
    for part, field, value in changes:
        part[field] = value
    return json.dumps(tokenizer) if changes else definition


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
