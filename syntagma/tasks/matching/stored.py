"""The algorithm `patterns`: rules from a file, from parameters, or listed by a dataset."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Self

import numpy as np
import orjson
from pydantic import BaseModel, Field, ValidationError, model_validator

from syntagma.core.algorithm import (
    Algorithm,
    Dependencies,
    ModelRef,
    Params,
    Progress,
    Task,
    Trained,
    Training,
    ignore_progress,
)
from syntagma.core.artifact import Artifact
from syntagma.core.corpus import Corpus, DatasetKind
from syntagma.core.errors import InvalidArtifactError, InvalidInputError, TooLargeError
from syntagma.core.requests import Items
from syntagma.core.validation import Request, describe_faults
from syntagma.formats.files.yaml_files import parse_as, read_source
from syntagma.tasks.matching.cascade import Cascade
from syntagma.tasks.matching.definition import MatchRule, MatchTemplate
from syntagma.tasks.matching.evaluation import MATCH_EVALUATOR, marked_spans
from syntagma.tasks.matching.matcher import Matcher
from syntagma.tasks.matching.phrases import MAX_PHRASE_CHARS, WordComparison
from syntagma.tasks.matching.rules import MAX_TEMPLATES, Rules
from syntagma.tasks.matching.spacy_patterns import entity_ruler_rules

MAX_FILE_BYTES = 20_000_000

_DEFAULT_MODELS = {"parser": "en-parser", "entities": "en-entities", "values": "en-values"}


class Definition(Request):
    patterns: Items[MatchRule] = Field([], description="Patterns and word lists.")
    templates: Items[MatchTemplate] = Field(
        [],
        max_length=MAX_TEMPLATES,
        description="Each gathers the groups of nearby matches into records.",
    )

    def compiled(self, prefix: str = "") -> Rules:
        rules = Rules(self.patterns, f"{prefix}patterns")
        rules.check_templates(self.templates, f"{prefix}templates")
        return rules


class _Models(BaseModel):
    tokenizer: Annotated[str, ModelRef(Task.TOKENIZER)] = Field(
        "en-tokenizer", description="Splits the text, unless the parser or `entities` does."
    )
    parser: Annotated[str | None, ModelRef(Task.DEPENDENCY_PARSER)] = Field(
        None, description="Gives lemmas, tags and arcs. Default: `en-parser`, if they are used."
    )
    entities: Annotated[str | None, ModelRef(Task.TAGGER)] = Field(
        None, description="Default: `en-entities`, if entities are used."
    )
    values: Annotated[str | None, ModelRef(Task.VALUE_EXTRACTOR)] = Field(
        None, description="Default: `en-values`, if values are used."
    )


class _File(_Models, Definition):
    pass


class PatternsParams(_Models, Definition, Params):
    compare: WordComparison = Field(
        WordComparison.LOWER, description="How the dataset's phrases are compared with a text."
    )

    @model_validator(mode="after")
    def _name_needed_models(self) -> Self:
        """So that the registry pins them, as it does those that the user names."""
        listed = MatchRule(label="listed", words=[], compare=self.compare)
        try:
            rules = Rules([*self.patterns, listed], "patterns")
        except (InvalidInputError, TooLargeError) as error:
            raise ValueError(error.detail) from None
        vars(self).update(_models_for(self, rules))  # parameters are frozen to all other code
        return self


def _models_for(named: _Models, rules: Rules) -> dict[str, str]:
    defaults = {source.value: _DEFAULT_MODELS[source.value] for source in rules.needs}
    return defaults | named.model_dump(include=set(_Models.model_fields), exclude_none=True)


def _trained(
    definition: Definition, rules: Rules, warnings: tuple[str, ...], **more: Any
) -> Trained:
    if not rules.labels:
        raise InvalidInputError("patterns: there are none. Give at least one pattern or list.")
    fields = definition.model_dump(include=set(Definition.model_fields), exclude_defaults=True)
    artifact = Artifact({}, {"definition": np.frombuffer(orjson.dumps(fields), np.uint8)})
    metrics = {
        "labels": len(rules.labels),
        "patterns": sum(len(stage.entries) for stage in rules.stages),
        "phrases": rules.phrase_count,
    }
    return Trained(artifact, metrics, warnings, **more)


def _train(training: Training, params: PatternsParams) -> Trained:
    lists = defaultdict[str, dict[str, None]](dict)
    too_long = 0
    for phrase, label in _listed_phrases(training.train):
        too_long += len(phrase) > MAX_PHRASE_CHARS
        if len(phrase) <= MAX_PHRASE_CHARS:
            lists[label or "match"][phrase] = None
    rows = [{"label": k, "words": list(v), "compare": params.compare} for k, v in lists.items()]
    try:
        listed = Definition.model_validate({"patterns": rows}).patterns
    except ValidationError as error:
        raise InvalidInputError(describe_faults(error.errors(), ("dataset",))) from None
    definition = Definition(patterns=[*params.patterns, *listed], templates=params.templates)
    warning = f"Left out {too_long:,} phrases of more than {MAX_PHRASE_CHARS} characters."
    return _trained(definition, definition.compiled("params."), (warning,) if too_long else ())


def _listed_phrases(corpus: Corpus[Any]) -> Iterator[tuple[str, str]]:
    for row in corpus.rows:
        if corpus.kind == DatasetKind.LABELLED:
            yield from ((row.text, label) for label in row.labels)
        elif corpus.kind == DatasetKind.TAGGED:
            for first, end, label in marked_spans(row):
                yield " ".join(row.words[first:end]), label
        else:
            yield row, ""


def _import(path: Path, progress: Progress = ignore_progress) -> Trained:
    source, warnings = read_source(path, MAX_FILE_BYTES)
    file = _read_file(source)
    rules = file.compiled("file.")
    return _trained(file, rules, warnings, needs=_models_for(file, rules))


def _read_file(source: str) -> _File:
    if (rows := entity_ruler_rules(source)) is None:
        return parse_as(_File, source)
    try:
        return _File(patterns=rows)
    except ValidationError as error:
        raise InvalidInputError(describe_faults(error.errors(), ("file",))) from None


class StoredMatcher(Matcher):
    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        self._source = artifact.array("definition", np.uint8, (None,))
        try:
            definition = Definition.model_validate_json(self._source.tobytes())
        except ValidationError as error:
            raise InvalidArtifactError(describe_faults(error.errors(), ("model",))) from None
        super().__init__(Cascade(definition.compiled()), definition.templates, dependencies)

    def export(self) -> Iterator[bytes]:
        yield orjson.dumps(orjson.loads(self._source.tobytes()), option=orjson.OPT_INDENT_2)


PATTERNS = Algorithm[PatternsParams, Any](
    task=Task.MATCHER,
    name="patterns",
    summary="Your own patterns and word lists. A dataset's phrases or marked spans become lists.",
    params=PatternsParams,
    train=_train,
    trains_on=(DatasetKind.LABELLED, DatasetKind.TAGGED, DatasetKind.TEXT),
    dataset_optional=True,
    load=StoredMatcher,
    evaluator=MATCH_EVALUATOR,
    importers={"patterns": _import},
    check_import=_import,
    exporters={"patterns": StoredMatcher.export},
)
