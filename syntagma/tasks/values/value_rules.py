"""The `value_rules` row of the catalog. Its artifact holds the rules themselves."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import yaml
from pydantic import BaseModel, Field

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
from syntagma.core.errors import InvalidArtifactError, InvalidInputError
from syntagma.formats.files.yaml_files import parse_as, read_source
from syntagma.tasks.values.evaluation import VALUE_EVALUATOR
from syntagma.tasks.values.learning import RuleLearner
from syntagma.tasks.values.model import RuleExtractor
from syntagma.tasks.values.rows import VALUES
from syntagma.tasks.values.rules.grammar import Grammar
from syntagma.tasks.values.rules.rule_set import RuleSet

BUNDLED_VALUES = "en-values"
MAX_RULES_BYTES = 2_000_000


class ValueRulesParams(Params):
    base: Annotated[str | None, ModelRef(Task.VALUE_EXTRACTOR)] = Field(
        BUNDLED_VALUES, description="The model whose rules are added to."
    )
    min_count: int = Field(2, ge=1, description="The fewest labelled examples behind a change.")
    min_precision: float = Field(
        0.75, gt=0.5, le=1, description="The share of its uses in which a change must be right."
    )


class _RulesFile(RuleSet):
    extends: str | None = None


class _Stored(BaseModel):
    rules: RuleSet
    extends_base: bool


def store(rules: RuleSet, *, extends_base: bool = False) -> Trained:
    metrics = {"rules": len(rules.rules), "muted": len(rules.muted)}
    return Trained(Artifact({"rules": rules.data(), "extends_base": extends_base}, {}), metrics)


def _load(artifact: Artifact, dependencies: Dependencies) -> RuleExtractor:
    stored = artifact.config(_Stored)
    rules = stored.rules
    if stored.extends_base:
        if "base" not in dependencies:
            raise InvalidArtifactError("The model extends another, but names none as its `base`.")
        rules = dependencies["base"].rules.extended(rules)
    Grammar(rules, None)
    return RuleExtractor(rules, stored.rules)


def _train(training: Training, params: ValueRulesParams) -> Trained:
    if "base" not in training.dependencies:
        raise InvalidInputError(f"params.base: name the model to add to, such as {BUNDLED_VALUES}.")
    base = training.dependencies["base"].rules
    learner = RuleLearner(base, training.train.rows, params.min_count, params.min_precision)
    learnt = learner.learn(training.progress)
    stored = store(learnt, extends_base=True)
    if learnt.rules or learnt.muted:
        return stored
    warning = (
        f"Nothing was learnt: no mistake of {params.base} recurs in {params.min_count} or more "
        "examples. The new model gives the same answers."
    )
    return Trained(stored.artifact, stored.metrics, (warning,))


def _import(path: Path, progress: Progress = ignore_progress) -> Trained:
    source, warnings = read_source(path, MAX_RULES_BYTES)
    file = parse_as(_RulesFile, source)
    rules = RuleSet.model_validate(
        {key: own for key, own in file.data().items() if key != "extends"}
    )
    # The classes of a base are known only when the model loads, which is before it is registered.
    Grammar(rules, None, has_base=file.extends is not None)
    if file.extends is None and not rules.rules:
        raise InvalidInputError(
            f"file: it has no `rules`. To add to a model, write `extends: {BUNDLED_VALUES}`."
        )
    stored = store(rules, extends_base=file.extends is not None)
    needs = {"base": file.extends} if file.extends else {}
    return Trained(stored.artifact, stored.metrics, warnings, needs)


def _export(model: RuleExtractor, *, whole: bool) -> Iterator[bytes]:
    data = (model.rules if whole else model.own_rules).data()
    yield yaml.safe_dump(
        data, allow_unicode=True, sort_keys=False, default_flow_style=None, width=100
    ).encode()


VALUE_RULES = Algorithm[ValueRulesParams, Any](
    task=Task.VALUE_EXTRACTOR,
    name="value_rules",
    summary="Rules for dates, amounts and contact details: written by you, or learnt from rows.",
    params=ValueRulesParams,
    load=_load,
    evaluator=VALUE_EVALUATOR,
    train=_train,
    trains_on=(VALUES,),
    importers={"value_rules": _import},
    check_import=_import,
    exporters={
        "value_rules": partial(_export, whole=True),
        "added_rules": partial(_export, whole=False),
    },
)
