"""A bundled model's terms are the same wherever they are stated."""

import ast

import pytest

from syntagma.bundled import bundled_models, model_folder
from tests.support import ROOT


@pytest.mark.parametrize("model", bundled_models().values(), ids=lambda model: model.name)
def test_the_card_recipe_and_manual_agree_with_the_manifest(model):
    recipe = ast.parse((model_folder(model.name) / "recipe.py").read_bytes())
    keywords = [node for node in ast.walk(recipe) if isinstance(node, ast.keyword)]
    row = f"/{model.name}/README.md#terms) | {model.license} |"

    assert f"## Terms\n\n**{model.license}.**" in model.card()
    assert [node.value.value for node in keywords if node.arg == "license"] == [model.license]
    assert row in (ROOT / "docs" / "data.md").read_text("utf-8")
