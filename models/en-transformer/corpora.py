"""What en-transformer learns from. A sample's size sets its share of the steps."""

import random
from collections.abc import Iterable
from importlib import import_module
from pathlib import Path
from typing import Any

from models.public_data import json_rows, sample, unseen
from syntagma.core.corpus import Corpus, DatasetKind, LabelledText, TaggedSentence
from syntagma.formats.reader import read_corpus
from syntagma.tasks.sentiment.emoji import name_emoji
from syntagma.tasks.tagging.spans import Scheme, write_spans

entities = import_module("models.en-entities.recipe")

_SHORT_REVIEW = 900  # characters: about as much as one window holds


def plain_text(data: Path) -> Corpus[str]:
    """Questions, sentences and paragraphs, on which to keep the original's vectors."""
    prose = read_corpus(data / "text/oanc/train.txt.gz", DatasetKind.TEXT).texts()
    passages = [" ".join(prose[start : start + 5]) for start in sample(range(len(prose)), 2200)]
    asked = [
        row
        for name in ("squad_train", "tydi")
        for row in json_rows(data / f"qa/{name}/train.jsonl.gz")
    ]
    questions = [question["question"] for row in asked for question in row["questions"]]
    posts = [row["text"] for row in json_rows(data / "sentiment/goemotions/train.jsonl.gz")]
    captions = [row["b"] for row in json_rows(data / "similarity/nli/train.jsonl.gz")]
    texts = [
        *sample(prose, 12_000, seed=1),
        *passages,
        *sample([row["context"] for row in asked], 1000),
        *sample(questions, 8000),
        *sample(posts, 6000),
        *sample(captions, 4000),
    ]
    return Corpus(DatasetKind.TEXT, unseen(data, (text[:1000] for text in texts)))


def tasks(data: Path) -> dict[str, Corpus[Any]]:
    def trees(name: str) -> list[Any]:
        path = data / f"treebanks/{name}/train.conllu.gz"
        return unseen(data, read_corpus(path, DatasetKind.TREEBANK).rows)

    ewt, gum = trees("en_ewt"), trees("en_gum")
    return {
        "trees": Corpus(DatasetKind.TREEBANK, 4 * ewt + 3 * gum),
        **_corpora(data, DatasetKind.TAGGED, _names(data, ewt + gum)),
        **_corpora(data, DatasetKind.LABELLED, _opinions(data)),
    }


def _corpora(data: Path, kind: DatasetKind, rows: dict[str, list[Any]]) -> dict[str, Corpus[Any]]:
    return {name: Corpus(kind, unseen(data, own)) for name, own in rows.items()}


def _names(data: Path, trees: list[Any]) -> dict[str, list[TaggedSentence]]:
    def tagged(*names: str) -> list[TaggedSentence]:
        paths = [data / f"entities/{name}.conll.gz" for name in names]
        return [row for path in paths for row in read_corpus(path, DatasetKind.TAGGED).rows]

    chance = random.Random(0)
    in_trees = [
        TaggedSentence(words, tuple(write_spans(spans, len(words), Scheme.IOB2)))
        for words, spans in entities.treebank_names(trees)
        if spans or chance.random() < 0.2
    ]
    return {
        "names": in_trees + tagged("wikigold/all"),
        "names_in_tweets": tagged("wnut16/train"),
        "names_in_news": sample(tagged("gmb/train"), 5000),
        "names_uncased": tagged("multiconer/2022-train"),
        "fine_names_uncased": sample(tagged("multiconer/2023-train"), 9000),
        "fine_names": sample(tagged("fewnerd/train"), 4000),
    }


def _opinions(data: Path) -> dict[str, list[LabelledText]]:
    def labelled(pattern: str, labels: Iterable[str] = ("negative", "neutral", "positive")) -> Any:
        return [
            LabelledText(name_emoji(row["text"]), (row["label"],))
            for path in sorted(data.glob(f"sentiment/{pattern}.jsonl.gz"))
            for row in json_rows(path)
            if row["label"] in labels and len(row["text"]) <= _SHORT_REVIEW
        ]

    polar = ("negative", "positive")
    return {
        "phrases": [
            *labelled("sst/train"),
            *labelled("sst/train-phrases", polar),
            *sample(labelled("sst/train-phrases", ["neutral"]), 15_000),
        ],
        "tweets": sample(labelled("tweets/train"), 26_000),
        "sentences": [
            *2 * labelled("dynasent/train"),
            *sample(labelled("sentfin/train"), 5000),
            *labelled("product_reviews/train"),
        ],
        "reviews": [
            *sample(labelled("imdb/train"), 5000),
            *sample(labelled("amazon/*-train"), 3000),
            *sample(labelled("pros_cons/train"), 8000),
            *sample(labelled("cebab/train", polar), 3000),
        ],
    }
