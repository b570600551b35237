"""en-patterns: the rules in patterns.yaml. It learns from no data."""

from pathlib import Path

from models.recipe import Recipe
from syntagma.core.corpus import Corpus, DatasetKind
from syntagma.formats.files.yaml_files import parse_yaml
from syntagma.tasks.matching.stored import PATTERNS, PatternsParams


def recipe(data: Path) -> Recipe:
    definition = parse_yaml(Path(__file__).with_name("patterns.yaml").read_text("utf-8"))
    return Recipe(
        description="English noun and verb groups, and broader and narrower terms.",
        license="Its rules learn from no data; the models that it uses have their own terms",
        algorithm=PATTERNS,
        params=PatternsParams(**definition, entities="en-entities"),
        train=Corpus(DatasetKind.TEXT, []),
    )
