"""en-open-relations: ReVerb's confidence, learnt from the trees of two treebanks."""

from pathlib import Path

from models.public_data import sample, unseen
from models.recipe import Recipe
from syntagma.core.corpus import Corpus, DatasetKind
from syntagma.formats.reader import read_corpus
from syntagma.tasks.relations.open_triples.algorithm import REVERB, ReVerbParams

_SENTENCES = 2000  # of each treebank: plenty for fifteen weights


def recipe(data: Path) -> Recipe:
    treebanks = [data / "treebanks" / name for name in ("en_ewt", "en_gum")]
    rows = [
        row
        for folder in treebanks
        for row in sample(
            read_corpus(folder / "train.conllu.gz", DatasetKind.TREEBANK).rows, _SENTENCES
        )
    ]
    return Recipe(
        description="Open triples from English text, each with a confidence.",
        license="CC BY-SA 4.0",
        algorithm=REVERB,
        params=ReVerbParams(),
        train=Corpus(DatasetKind.TREEBANK, unseen(data, rows)),
        dev=read_corpus(treebanks[1] / "dev.conllu.gz", DatasetKind.TREEBANK),
    )
