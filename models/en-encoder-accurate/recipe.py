"""en-encoder-accurate learns from STS-B, and regains the original's vectors for other text."""

from importlib import import_module
from pathlib import Path

from models.pretrained import PRETRAINED
from models.public_data import sample, unseen
from models.recipe import Recipe
from syntagma.core.corpus import Corpus, DatasetKind
from syntagma.formats.reader import read_corpus
from syntagma.tasks.similarity.transformer import TRANSFORMER, TransformerEncoderParams

corpora = import_module("models.en-transformer.corpora")

_PASSAGE = 400  # characters


def recipe(data: Path) -> Recipe:
    pairs = read_corpus(data / "similarity/stsb/train.jsonl.gz", DatasetKind.PAIRS).rows
    texts = corpora.plain_text(data).rows
    passages = [text for text in texts if len(text) >= _PASSAGE]
    short = [text for text in texts if len(text) < _PASSAGE]
    return Recipe(
        description="English sentence and passage vectors, from a transformer.",
        license="CC BY-SA 4.0; it runs on en-transformer, which has no licence as a whole",
        algorithm=TRANSFORMER,
        params=TransformerEncoderParams(
            unlabelled="plain_text",
            teacher=PRETRAINED,
            rank=64,
            epochs=1,
            learning_rate=6e-4,
            pair_weight=0.1,
        ),
        train=Corpus(DatasetKind.PAIRS, unseen(data, pairs)),
        dev=read_corpus(data / "similarity/stsb/dev.jsonl.gz", DatasetKind.PAIRS),
        datasets={
            "unlabelled": Corpus(DatasetKind.TEXT, passages + sample(short, len(short) // 3))
        },
    )
