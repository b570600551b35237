"""en-entities: a CRF with subword vectors and lists of names, taught by en-entities-accurate."""

import random
from collections.abc import Iterable, Iterator
from importlib import import_module
from pathlib import Path

from models.public_data import unseen
from models.recipe import Recipe
from syntagma.core.corpus import Corpus, DatasetKind, LabelledText, TaggedSentence
from syntagma.formats.reader import read_corpus
from syntagma.tasks.tagging.crf import CRF, CrfParams
from syntagma.tasks.tagging.spans import Scheme, read_spans, write_spans

corpora = import_module("models.en-entities-accurate.corpora")
everyday = import_module("models.en-entities.everyday")
lists = import_module("models.en-entities.lists")
taught = import_module("models.en-entities.taught")

LABELS = ("PER", "ORG", "LOC")  # products are learnt as outside

_ENTITY_FILES = ("entities/wikigold/all.conll.gz", "entities/wnut17/train.conll.gz")
_UNTAGGED_FILES = {
    "text/oanc/train.txt.gz": DatasetKind.TEXT,
    "sentiment/imdb/train.jsonl.gz": DatasetKind.LABELLED,
    "sentiment/tweets/train.jsonl.gz": DatasetKind.LABELLED,
    "sentiment/amazon/electronics-train.jsonl.gz": DatasetKind.LABELLED,
    "sentiment/amazon/kitchen-train.jsonl.gz": DatasetKind.LABELLED,
}
_LONGEST_RECASED = 25  # words


def examples(rows: Iterable[TaggedSentence]) -> Iterator[TaggedSentence]:
    """Some are shown as carelessly cased as web text can be."""
    chance = random.Random(0)
    for row in rows:
        spans = [span for span in read_spans(row.tags) if span.label in LABELS]
        tags = tuple(write_spans(spans, len(row.words), Scheme.IOB2))
        weights = (12 if spans else 3, 1, 2, 85)
        (recase,) = chance.choices((str.lower, str.upper, str.capitalize, None), weights)
        if recase and len(row.words) <= _LONGEST_RECASED:
            yield TaggedSentence(tuple(map(recase, row.words)), tags)
        else:
            yield TaggedSentence(row.words, tags)


def untagged_texts(data: Path) -> list[str]:
    every = (read_corpus(data / file, kind) for file, kind in _UNTAGGED_FILES.items())
    return unseen(data, (text for corpus in every for text in corpus.texts()))


def recipe(data: Path) -> Recipe:
    known = lists.name_lists(data)
    public = [*corpora.from_treebanks(data)]
    public += [r for f in _ENTITY_FILES for r in read_corpus(data / f, DatasetKind.TAGGED).rows]
    rows = [
        *2 * [corpora.relabelled(row) for row in public],
        *taught.taught_sentences(data),
        *everyday.everyday_sentences(known),
    ]
    names = [LabelledText(name, (kind,)) for kind in known for name in known[kind]]
    return Recipe(
        description="Names of people, organisations and places in English.",
        license="CC BY-SA 4.0; it also learnt from text with other or unstated terms",
        algorithm=CRF,
        params=CrfParams(
            encoder="en-encoder",
            untagged="untagged",
            names="names",
            epochs=4,
            dropout=0.15,
            max_features=250_000,
        ),
        train=Corpus(DatasetKind.TAGGED, list(examples(unseen(data, rows)))),
        dev=read_corpus(data / "entities/uner_ewt/dev.iob2.gz", DatasetKind.TAGGED),
        datasets={
            "untagged": Corpus(DatasetKind.TEXT, untagged_texts(data)),
            "names": Corpus(DatasetKind.LABELLED, names),
        },
    )
