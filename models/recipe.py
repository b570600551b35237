"""What a recipe says. Each model's folder has a recipe.py with `recipe(data: Path) -> Recipe`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from syntagma.core.algorithm import AnyAlgorithm, Params
from syntagma.core.corpus import Corpus


@dataclass(frozen=True, kw_only=True)
class Recipe:
    description: str
    license: str
    algorithm: AnyAlgorithm
    params: Params  # a ModelRef parameter names another bundled model
    train: Corpus[Any] | None = None  # None for a model that comes from a package
    dev: Corpus[Any] | None = None
    datasets: Mapping[str, Corpus[Any]] = field(default_factory=dict)  # by DatasetRef parameter
