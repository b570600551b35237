"""en-transformer: all-MiniLM-L6-v2, trained further on trees, names and opinions."""

from importlib import import_module
from pathlib import Path

from models.pretrained import PRETRAINED
from models.recipe import Recipe
from syntagma.tasks.base.algorithms import MULTITASK
from syntagma.tasks.base.params import MultitaskParams

corpora = import_module("models.en-transformer.corpora")

_STEPS = 2700  # a little over half of the rows, and 45 minutes on one core


def recipe(data: Path) -> Recipe:
    tasks = corpora.tasks(data)
    return Recipe(
        description="A small English transformer: the base of the accurate models, and of yours.",
        license="No licence as a whole; "
        "Apache-2.0 weights, trained further on corpora whose terms vary",
        algorithm=MULTITASK,
        params=MultitaskParams(
            base=PRETRAINED, tasks={name: name for name in tasks}, epochs=1, max_steps=_STEPS
        ),
        train=corpora.plain_text(data),
        datasets={f"tasks.{name}": corpus for name, corpus in tasks.items()},
    )
