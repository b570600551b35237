"""The settings of a sentence-transformers or Hugging Face model, read from its archived folder."""

import io
import json
from collections.abc import Collection
from pathlib import PurePosixPath
from typing import Any, NoReturn, TypeVar

from pydantic import AliasChoices, BaseModel, Field, PositiveInt, RootModel, ValidationError

from syntagma.core.errors import InvalidInputError
from syntagma.formats.files.archives import Archive
from syntagma.formats.files.decoding import open_text
from syntagma.neural.imported.reading import Side
from syntagma.text.labels import Label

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


class Module(BaseModel):
    path: str
    type: str


class Modules(RootModel[list[Module]]):
    """modules.json."""

    root: list[Module] = []


class ModelFolder:
    """The settings of a saved model, whatever form its weights have."""

    advice = "Archive the whole folder, with files and not links in it (tar -h)."

    def __init__(
        self, archive: Archive, folder: PurePosixPath, others: Collection[PurePosixPath]
    ) -> None:
        """Reads the settings, the dense layers and the `others`."""
        self.folder = folder
        self.root = archive.folder_of("modules.json") or folder
        wanted = {
            name
            for name in archive.names
            if name.suffix == ".json" or (name.suffix == ".safetensors" and "Dense" in str(name))
        }
        self._files = archive.read({*others, *wanted})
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
        return self._files[name] if name in self else missing(str(name), self.advice)

    def settings(self, name: PurePosixPath, schema: type[Settings]) -> Settings:
        """A JSON file's settings, or the defaults if there is no such file."""
        try:
            return schema.model_validate_json(self.text(name)) if name in self else schema()
        except ValidationError as error:
            fault = error.errors()[0]
            place = " ".join([str(name), *map(str, fault["loc"])])
            raise InvalidInputError(f"file: {place:.200}: {fault['msg']}.") from None

    def text(self, name: PurePosixPath) -> str:
        content = self.content(name)
        try:
            with open_text(io.BytesIO(content)) as text:
                return "".join(text.blocks())
        except InvalidInputError as error:
            raise InvalidInputError(f"file: {name}: {error.detail}") from None

    def tokenizer_json(self) -> bytes:
        return _with_settings(self.text(self.folder / "tokenizer.json"), self.tokenizer).encode()

    def stated_length(self) -> int | None:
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
        return min(limits, default=None)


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


def missing(name: str, advice: str) -> NoReturn:
    raise InvalidInputError(f"file: the archive has no {name:.200}. {advice}")
