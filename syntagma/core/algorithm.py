"""The contract by which an algorithm plugs into the registry, jobs and evaluation."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import Any, Generic, TypeVar

from pydantic import BaseModel, ConfigDict, Field

from syntagma.core.artifact import Artifact
from syntagma.core.corpus import Corpus
from syntagma.core.evaluation import Evaluator
from syntagma.core.language import LanguageCode


class Task(StrEnum):
    TOKENIZER = "tokenizer"
    CLASSIFIER = "classifier"
    LM = "lm"
    SPELLER = "speller"
    ENCODER = "encoder"
    WORD_VECTORS = "word_vectors"
    THESAURUS = "thesaurus"
    TAXONOMY = "taxonomy"
    TAGGER = "tagger"
    DEPENDENCY_PARSER = "dependency_parser"
    CONSTITUENCY_PARSER = "constituency_parser"
    ATTACHMENT = "attachment"
    BASE = "base"
    LANGUAGE_IDENTIFIER = "language_identifier"
    RERANKER = "reranker"
    LEXICON = "lexicon"
    VALUE_EXTRACTOR = "value_extractor"
    MATCHER = "matcher"
    COREFERENCE = "coreference"
    ROLE_LABELLER = "role_labeller"
    RELATION_EXTRACTOR = "relation_extractor"
    EVENT_EXTRACTOR = "event_extractor"
    READER = "reader"
    UNDERSTANDING = "understanding"
    DIALOGUE = "dialogue"
    SEMANTIC_PARSER = "semantic_parser"
    DISAMBIGUATOR = "disambiguator"


@dataclass(frozen=True)
class ModelRef:
    """Marks a parameter that names another model: `Annotated[str | None, ModelRef(task)]`.

    The registry pins the name to an exact version, and hands the loaded model to the trainer and
    the loader under the parameter's name. In a `dict[str, str]` parameter each value names a
    model, handed over as "parameter.key".
    """

    task: Task


@dataclass(frozen=True)
class DatasetRef:
    """Marks a parameter that holds the id of a further dataset, as `ModelRef` does for models."""

    kinds: Collection[str] = ()  # empty: any kind


class Params(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    seed: int = Field(0, ge=0, lt=2**31, description="Seeds every random choice in training.")
    expected_language: LanguageCode | None = Field(
        None,
        description="The ISO 639-1 code of the model's language, such as `en`. A result then "
        "warns if its text is clearly in another.",
    )


Dependencies = Mapping[str, Any]
"""Loaded models, by the name of the `ModelRef` parameter that chose each."""

Progress = Callable[[float, str], None]
"""Takes the share of the work that is done, from 0 to 1, and a few words on the present step."""


def ignore_progress(share: float, step: str) -> None:
    """The `Progress` of a caller who is not watching."""


def stage(progress: Progress, start: float, end: float, prefix: str = "") -> Progress:
    """The progress of one part of the work, as a slice of the whole."""
    return lambda share, step: progress(start + share * (end - start), prefix + step)


@dataclass(frozen=True)
class Training:
    """All that a trainer is given, besides its parameters."""

    train: Corpus[Any]
    dev: Corpus[Any] | None = None
    dependencies: Dependencies = field(default_factory=dict)
    datasets: Mapping[str, Corpus[Any]] = field(default_factory=dict)  # by DatasetRef parameter
    progress: Progress = ignore_progress
    checkpoints: Path | None = None  # a folder that a second attempt finds as the first left it


@dataclass(frozen=True)
class Trained:
    artifact: Artifact
    metrics: Mapping[str, Any] = field(default_factory=dict)  # JSON facts about the training
    warnings: tuple[str, ...] = ()
    # Only from an importer: the models that the file needs, by their `ModelRef` parameters, and
    # any work that must wait until they are loaded.
    needs: Mapping[str, Any] = field(default_factory=dict)
    finish: "Callable[[Dependencies, Progress], Trained] | None" = None


P = TypeVar("P", bound=Params)
Model = TypeVar("Model")


@dataclass(frozen=True, kw_only=True)
class Algorithm(Generic[P, Model]):
    task: Task
    name: str
    summary: str
    params: type[P]
    load: Callable[[Artifact, Dependencies], Model]
    evaluator: Evaluator[Model]
    train: Callable[[Training, P], Trained] | None = None  # None: its models are only imported
    trains_on: Collection[str] = ()  # empty: built from its parameters alone
    dataset_optional: bool = False  # its parameters can stand in for a dataset
    needs_torch: bool = False  # to train; loading and serving never do
    importers: Mapping[str, Callable[[Path, Progress], Trained]] = field(default_factory=dict)
    check_import: Callable[[Path], object] | None = None  # quick enough to run before the job
    detect_task: Callable[[Path], Task] | None = None  # of a file whose import names no task
    folder_files: tuple[str, ...] = ()  # if it imports an archived folder: the endings it reads
    # For a model that holds a program: does its heaviest work, under caps, before it is imported.
    trial: Callable[[Any, Progress], None] | None = None
    exporters: Mapping[str, Callable[[Model], Iterator[bytes]]] = field(default_factory=dict)


AnyAlgorithm = Algorithm[Any, Any]
