"""en-lm: a Kneser-Ney model of each kind of English at hand, mixed, pruned and quantised."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from models.recipe import Recipe
from syntagma.core.corpus import Corpus, DatasetKind
from syntagma.formats.reader import read_corpus
from syntagma.tasks.lm.algorithms import KNESER_NEY
from syntagma.tasks.lm.params import KneserNeyParams

# Each pattern finds the files of one split, once {split} is filled in.
SOURCES = {
    "prose": {"text/oanc/{split}.txt.gz": DatasetKind.TEXT},
    "films": {
        "sentiment/imdb/{split}.jsonl.gz": DatasetKind.LABELLED,
        "sentiment/sst/{split}.jsonl.gz": DatasetKind.LABELLED,
    },
    "products": {
        "sentiment/amazon/*-{split}.jsonl.gz": DatasetKind.LABELLED,
        "sentiment/pros_cons/{split}.jsonl.gz": DatasetKind.LABELLED,
    },
    "social": {
        "sentiment/tweets/{split}.jsonl.gz": DatasetKind.LABELLED,
        "sentiment/goemotions/{split}.jsonl.gz": DatasetKind.LABELLED,
        "entities/wnut17/{split}.conll.gz": DatasetKind.TAGGED,
    },
    "general": {
        "treebanks/en_*/{split}.conllu.gz": DatasetKind.TEXT,
        "questions/trec/{split}.jsonl.gz": DatasetKind.LABELLED,
        "similarity/stsb/{split}.jsonl.gz": DatasetKind.PAIRS,
    },
}
WEIGHTS = {"films": 0.3, "products": 0.3, "social": 0.45, "general": 0.45}  # prose has 1

_SENTENCE_BREAK = re.compile(r"(?<=[.!?])\s+|\n+")
_NOT_WORD = re.compile(r"[\W_]+")
_STOCK_PHRASE_LETTERS = 25  # "I loved it." is in every corpus, and is nobody's test text


def recipe(data: Path) -> Recipe:
    held_out = _held_out_keys(data)
    corpora = {
        name: Corpus(DatasetKind.TEXT, list(_unseen(_texts(data, name, "train"), held_out)))
        for name in SOURCES
    }
    dev = [text for name in SOURCES for text in _texts(data, name, "dev")]
    return Recipe(
        description="English 5-gram language model of prose, reviews, web and social text.",
        license="No licence as a whole; "
        "its sources are CC BY-SA 4.0, under other terms, or state none",
        algorithm=KNESER_NEY,
        params=KneserNeyParams(
            order=5,
            lowercase=True,
            mixture={name: name for name in WEIGHTS},
            mixture_weights=WEIGHTS,
            max_ngrams=9_200_000,
            quantize_bits=8,
        ),
        train=corpora["prose"],
        dev=Corpus(DatasetKind.TEXT, dev),
        datasets={f"mixture.{name}": corpora[name] for name in WEIGHTS},
    )


def _texts(data: Path, source: str, split: str) -> Iterator[str]:
    for pattern, kind in SOURCES[source].items():
        for path in sorted(data.glob(pattern.format(split=split))):
            for text in read_corpus(path, kind).texts():
                yield from text.split("\n") if kind is DatasetKind.PAIRS else [text]


def _key(text: str) -> str:
    return _NOT_WORD.sub("", text.lower())


def _held_out_keys(data: Path) -> set[str]:
    """Every dev and test text, and each sentence of one that is more than a stock phrase."""
    keys = set()
    for source in SOURCES:
        for text in (*_texts(data, source, "dev"), *_texts(data, source, "test")):
            sentences = [_key(sentence) for sentence in _SENTENCE_BREAK.split(text)]
            keys.add("".join(sentences))
            keys.update(key for key in sentences if len(key) > _STOCK_PHRASE_LETTERS)
    return keys - {""}


def _unseen(texts: Iterable[str], held_out: set[str]) -> Iterator[str]:
    """Each text once, less any held-out sentence. Repeats would distort the discounts."""
    taken = set()
    for text in texts:
        sentences = _SENTENCE_BREAK.split(text)
        keys = [_key(sentence) for sentence in sentences]
        whole = "".join(keys)
        if whole in held_out or whole in taken:
            continue
        taken.add(whole)
        if held_out.isdisjoint(keys):
            yield text
        else:
            pairs = zip(sentences, keys, strict=True)
            yield " ".join(sentence for sentence, key in pairs if key not in held_out)
