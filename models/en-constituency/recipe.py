"""en-constituency learns from the bracketed trees of GUM."""

from pathlib import Path

from models.recipe import Recipe
from syntagma.core.corpus import DatasetKind
from syntagma.formats.reader import read_corpus
from syntagma.tasks.constituency.spans.algorithm import SPAN, SpanParams


def recipe(data: Path) -> Recipe:
    return Recipe(
        description="English phrase-structure trees, with Penn Treebank labels and tags.",
        license="CC BY-SA 4.0",
        algorithm=SPAN,
        params=SpanParams(epochs=36),
        train=read_corpus(data / "treebanks/en_gum/train.ptb.gz", DatasetKind.TREES),
        dev=read_corpus(data / "treebanks/en_gum/dev.ptb.gz", DatasetKind.TREES),
    )
