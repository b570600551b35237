"""en-values: the rule files beside this recipe, joined. It learns from no corpus."""

from dataclasses import replace
from functools import reduce
from pathlib import Path

from models.recipe import Recipe
from syntagma.formats.files.yaml_files import parse_as
from syntagma.tasks.values.rules.rule_set import RuleSet
from syntagma.tasks.values.value_rules import VALUE_RULES, ValueRulesParams, store

# In this order, because a later rule wins a tie.
_FILES = ("numbers", "amounts", "dates", "times", "lookalikes", "context")


def rules() -> RuleSet:
    paths = (Path(__file__).parent / "rules" / f"{name}.yaml" for name in _FILES)
    return reduce(RuleSet.extended, (parse_as(RuleSet, path.read_text("utf-8")) for path in paths))


def recipe(data: Path) -> Recipe:
    return Recipe(
        description="Dates, times, amounts and contact details in English text, by rules.",
        license="Part of the project's source; it learnt from no corpus",
        algorithm=replace(VALUE_RULES, train=lambda training, params: store(rules())),
        params=ValueRulesParams(base=None),
    )
