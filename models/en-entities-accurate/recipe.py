"""en-entities-accurate: public entity data, two treebanks' names, and model-labelled sentences."""

import random
from collections.abc import Iterator, Sequence
from importlib import import_module
from pathlib import Path

from models.public_data import unseen
from models.recipe import Recipe
from syntagma.core.corpus import Corpus, DatasetKind, TaggedSentence
from syntagma.formats.reader import read_corpus
from syntagma.tasks.tagging.spans import Scheme, read_spans, write_spans
from syntagma.tasks.tagging.transformer import TRANSFORMER, TransformerTaggerParams

corpora = import_module("models.en-entities-accurate.corpora")

_LONGEST_RECASED = 25  # words


def recipe(data: Path) -> Recipe:
    rows = unseen(data, corpora.sentences(data))
    return Recipe(
        description="Names of people, organisations, places and products, from a transformer.",
        license="CC BY-SA 4.0; it runs on en-transformer, which has no licence as a whole",
        algorithm=TRANSFORMER,
        params=TransformerTaggerParams(
            rank=32, epochs=1, batch_pieces=1024, learning_rate=1.5e-3, span_bias=-0.5
        ),
        train=Corpus(DatasetKind.TAGGED, list(_recased(rows))),
        dev=read_corpus(data / "entities/uner_ewt/dev.iob2.gz", DatasetKind.TAGGED),
    )


def _recased(rows: Sequence[TaggedSentence]) -> Iterator[TaggedSentence]:
    """Some are shown again, as carelessly cased as web text can be."""
    chance = random.Random(0)
    for row in rows:
        spans = read_spans(row.tags)
        tags = tuple(write_spans(spans, len(row.words), Scheme.IOB2))
        yield TaggedSentence(row.words, tags)
        weights = (15 if spans else 3, 2, 3, 85)
        (recase,) = chance.choices((str.lower, str.upper, str.capitalize, None), weights)
        if recase and len(row.words) <= _LONGEST_RECASED:
            yield TaggedSentence(tuple(map(recase, row.words)), tags)
