"""en-eliza: the script in script.yaml. It learns from no data."""

from dataclasses import replace
from pathlib import Path

from models.recipe import Recipe
from syntagma.core.algorithm import Params, Trained, Training
from syntagma.tasks.dialogue.eliza import ELIZA


def _import_script(training: Training, params: Params) -> Trained:
    return ELIZA.importers["eliza"](Path(__file__).with_name("script.yaml"), training.progress)


def recipe(data: Path) -> Recipe:
    return Recipe(
        description="A listener in the manner of ELIZA, for trying the dialogue route.",
        license="Its script learns from no data",
        algorithm=replace(ELIZA, train=_import_script),
        params=Params(),
    )
