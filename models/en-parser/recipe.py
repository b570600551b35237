"""en-parser learns from EWT and GUM, and follows EWT where their conventions differ."""

from pathlib import Path
from typing import Any

from models.recipe import Recipe
from syntagma.core.corpus import Corpus, DatasetKind
from syntagma.formats.reader import read_corpus
from syntagma.tasks.parsing.biaffine.algorithm import BIAFFINE, BiaffineParams


def recipe(data: Path) -> Recipe:
    def treebank(name: str, split: str) -> Corpus[Any]:
        return read_corpus(data / "treebanks" / name / f"{split}.conllu.gz", DatasetKind.TREEBANK)

    return Recipe(
        description="English lemmas, tags, features and Universal Dependencies trees.",
        license="CC BY-SA 4.0",
        algorithm=BIAFFINE,
        params=BiaffineParams(
            tokenizer="en-tokenizer",
            lexicon="en-lexicon",
            auxiliary="en_gum",
            layers=3,
            hidden_size=158,
            epochs=80,
            batch_words=1400,
            learning_rate=3.5e-3,
        ),
        train=treebank("en_ewt", "train"),
        dev=treebank("en_ewt", "dev"),
        datasets={"auxiliary": treebank("en_gum", "train")},
    )
