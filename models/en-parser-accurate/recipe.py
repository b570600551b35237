"""en-parser-accurate learns from EWT and GUM, and follows EWT where their conventions differ."""

from pathlib import Path
from typing import Any

from models.public_data import unseen
from models.recipe import Recipe
from syntagma.core.corpus import Corpus, DatasetKind
from syntagma.formats.reader import read_corpus
from syntagma.tasks.parsing.transformer import TRANSFORMER, TransformerParserParams


def recipe(data: Path) -> Recipe:
    def treebank(name: str, split: str) -> Corpus[Any]:
        return read_corpus(data / "treebanks" / name / f"{split}.conllu.gz", DatasetKind.TREEBANK)

    def for_training(name: str) -> Corpus[Any]:
        return Corpus(DatasetKind.TREEBANK, unseen(data, treebank(name, "train").rows))

    return Recipe(
        description="English lemmas, tags, features and dependency trees, from a transformer.",
        license="CC BY-SA 4.0; it runs on en-transformer, which has no licence as a whole",
        algorithm=TRANSFORMER,
        params=TransformerParserParams(
            tokenizer="en-tokenizer",
            lexicon="en-lexicon",
            auxiliary="en_gum",
            companion="en-parser",
            rank=32,
            epochs=6,
            batch_pieces=1024,
            learning_rate=1.5e-3,
            head_learning_rate=3e-3,
        ),
        train=for_training("en_ewt"),
        dev=treebank("en_ewt", "dev"),
        datasets={"auxiliary": for_training("en_gum")},
    )
