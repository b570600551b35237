"""en-roles: PropBank's roles over the English Web Treebank, with PropBank's frames."""

from pathlib import Path

from models.public_data import unseen
from models.recipe import Recipe
from syntagma.core.corpus import Corpus
from syntagma.formats.reader import read_corpus
from syntagma.tasks.roles.rows import FRAMES, ROLE_SENTENCES
from syntagma.tasks.roles.transformer import TRANSFORMER, RoleLabellerParams


def recipe(data: Path) -> Recipe:
    train, dev = (
        read_corpus(data / f"roles/ewt/{split}.jsonl.gz", ROLE_SENTENCES)
        for split in ("train", "dev")
    )
    return Recipe(
        description="Finds the predicates of English sentences, and their PropBank roles.",
        license="CC BY-SA 4.0",
        algorithm=TRANSFORMER,
        params=RoleLabellerParams(
            frames="PropBank frames",
            rank=32,
            frozen_layers=2,
            epochs=7,
            max_steps=1700,
            batch_pieces=768,
            learning_rate=1.5e-3,
            head_learning_rate=3e-3,
        ),
        train=Corpus(ROLE_SENTENCES, unseen(data, train.rows)),
        dev=dev,
        datasets={"frames": read_corpus(data / "roles/frames/all.jsonl.gz", FRAMES)},
    )
