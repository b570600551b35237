"""en-sentiment: the `sentiment` algorithm on public corpora, plain prose and templates."""

from collections.abc import Sequence
from functools import cache
from importlib import import_module
from pathlib import Path

from models.public_data import key, sample, unseen
from models.recipe import Recipe
from syntagma.core.corpus import Corpus, DatasetKind, LabelledText
from syntagma.formats.reader import read_corpus
from syntagma.tasks.sentiment.algorithms import SENTIMENT
from syntagma.tasks.sentiment.params import SentimentParams

# An import statement cannot spell this folder's name.
corpora = import_module("models.en-sentiment.corpora")
augmentation = import_module("models.en-sentiment.augmentation")
teaching = import_module("models.en-sentiment.teaching")
written = import_module("models.en-sentiment-accurate.written")

Rows = list[LabelledText]

HELD_OUT = {"tweets": 1500, "imdb": 1000, "amazon": 500}  # rows kept back for calibration
_TWO_CLASS = ("pros_cons",)  # "Battery life" is a pro or a con only by the box it was typed in
_WEIGHTS = {
    "dataset": 1.3,  # the tweets
    "imdb": 3.5,
    "amazon": 4.0,
    "sst": 2.0,
    "sst_phrases": 0.4,
    "goemotions": 0.6,
    "pros_cons": 0.4,
    "prose": 0.5,
    "templates": 0.6,
    "dynasent": 3.0,
    "written": 4.0,
    "taught": 1.0,
}


def recipe(data: Path, without: str | None = None) -> Recipe:
    """`without` names a corpus to leave out, which shows how the model does in a new domain."""
    rows, dev = _rows(data, without)
    sets = {name: Corpus(DatasetKind.LABELLED, part) for name, part in rows.items()}
    train = sets.pop("tweets")
    roles = {name: "two_class_corpora" if name in _TWO_CLASS else "corpora" for name in sets}
    return Recipe(
        description="English sentiment for reviews, posts and messages: negative, neutral or "
        "positive.",
        license="No licence as a whole; "
        "most of its sources state no terms, and the tweets are under Twitter's",
        algorithm=SENTIMENT,
        params=SentimentParams(
            corpora={name: name for name in sets if name not in _TWO_CLASS},
            two_class_corpora={name: name for name in _TWO_CLASS},
            weights={name: weight for name, weight in _WEIGHTS.items() if name != without},
            balanced=True,
            ignore_courtesy=True,
            offsets={"neutral": 0.4},  # without it, plain facts too often read as opinions
            epochs=4,
        ),
        train=train,
        dev=Corpus(DatasetKind.LABELLED, dev),
        datasets={f"{roles[name]}.{name}": corpus for name, corpus in sets.items()},
    )


def template_rows(data: Path, families: Sequence[str] = (), without: str | None = None) -> Rows:
    rules = corpora.grammar_rules(_public_rows(data, without)[0], _prose(data), _opinions(data))
    return unseen(data, augmentation.made_up_rows(rules, families))


def _rows(data: Path, without: str | None) -> tuple[dict[str, Rows], Rows]:
    rows, dev = _public_rows(data, without)
    dev = [*dev, *corpora.labelled(data, "dynasent/dev"), *written.texts(held_out=True)]
    ours = written.texts(held_out=False)
    further = {
        "templates": template_rows(data, without=without),
        "dynasent": corpora.labelled(data, "dynasent/train"),
        "written": [*ours, *written.with_courtesy(sample(ours, 2500))],
        "taught": teaching.taught_rows(data, rows.get("amazon", [])),
    }
    return rows | {name: _apart_from(dev, unseen(data, own)) for name, own in further.items()}, dev


@cache
def _public_rows(data: Path, without: str | None) -> tuple[dict[str, Rows], Rows]:
    emotions = corpora.labelled(data, "goemotions/train")
    rows = {
        **{name: corpora.labelled(data, f"{name}/*train") for name in (*HELD_OUT, *_TWO_CLASS)},
        "sst": corpora.labelled(data, "sst/train"),
        "sst_phrases": corpora.labelled(data, "sst/train-phrases"),
        "goemotions": corpora.emotions_as_polarity(emotions, _opinions(data)),
        "prose": corpora.plain_prose(_prose(data), _opinions(data)),
    }
    if without is not None:
        del rows[without]
    dev = [row for row in corpora.labelled(data, "sst/dev") if row.labels != ("neutral",)]
    for name in sorted(HELD_OUT.keys() & rows.keys()):
        dev += unseen(data, corpora.shuffled(rows[name])[: HELD_OUT[name]])
    return {name: _apart_from(dev, unseen(data, part)) for name, part in rows.items()}, dev


def _apart_from(dev: Rows, rows: Rows) -> Rows:
    held_out = {key(row.text) for row in dev}
    return [row for row in rows if key(row.text) not in held_out]


@cache
def _opinions(data: Path) -> dict[str, str]:
    return corpora.opinion_words(corpora.labelled(data, "sst/train-phrases"))


@cache
def _prose(data: Path) -> list[str]:
    return read_corpus(data / "text/oanc/train.txt.gz", DatasetKind.TEXT).texts()
