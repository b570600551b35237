"""en-sentiment-accurate: `transformer_sentiment` on public corpora and model-labelled texts."""

from importlib import import_module
from pathlib import Path

from models.public_data import json_rows, key, sample, unseen
from models.recipe import Recipe
from syntagma.core.corpus import Corpus, DatasetKind, LabelledText
from syntagma.tasks.sentiment.polarity import POLARITIES
from syntagma.tasks.sentiment.transformer import TRANSFORMER_SENTIMENT
from syntagma.tasks.sentiment.transformer_params import TransformerSentimentParams

aspects = import_module("models.en-sentiment-accurate.aspects")
fast = import_module("models.en-sentiment.recipe")
written = import_module("models.en-sentiment-accurate.written")

Rows = list[LabelledText]

_POLAR = ("negative", "positive")
_TAUGHT_BY_TEMPLATES = ("negated", "emphatic")
_SHORT_REVIEW = 900  # characters: about as much as one window holds


def recipe(data: Path) -> Recipe:
    dev = _calibration_rows(data)
    held_out = {key(row.text) for row in dev + written.texts(held_out=True)}

    def corpus(rows: Rows) -> Corpus[LabelledText]:
        kept = [row for row in unseen(data, rows) if key(row.text) not in held_out]
        return Corpus(DatasetKind.LABELLED, kept)

    ours = written.texts(held_out=False)
    groups = {
        "corpora": _corpora(data),
        "two_class_corpora": {"phrases": _polar_phrases(data)},
    }
    return Recipe(
        description="English sentiment of a text and of its aspects, from a transformer.",
        license="No licence as a whole; most of its sources state no terms, "
        "and the tweets are under Twitter's",
        algorithm=TRANSFORMER_SENTIMENT,
        params=TransformerSentimentParams(
            corpora={name: name for name in groups["corpora"]},
            two_class_corpora={name: name for name in groups["two_class_corpora"]},
            aspects="aspects",
            companion="en-sentiment",
            offsets={"neutral": 0.3},  # the companion's polarity otherwise crowds neutral out
            balanced=True,
            ignore_courtesy=True,
            rank=48,
            epochs=1,
            batch_pieces=1024,
            learning_rate=1.5e-3,
        ),
        train=corpus([*2 * ours, *written.with_courtesy(sample(ours, 2500))]),
        dev=Corpus(DatasetKind.LABELLED, dev),
        datasets={
            "aspects": corpus(aspects.aspect_rows(data)),
            **{
                f"{group}.{name}": corpus(rows)
                for group, members in groups.items()
                for name, rows in members.items()
            },
        },
    )


def _labelled(data: Path, pattern: str, labels: tuple[str, ...] = POLARITIES) -> Rows:
    return [
        LabelledText(row["text"], (row["label"],))
        for path in sorted(data.glob(f"sentiment/{pattern}.jsonl.gz"))
        for row in json_rows(path)
        if row["label"] in labels
    ]


def _corpora(data: Path) -> dict[str, Rows]:
    def short(pattern: str) -> Rows:
        return [row for row in _labelled(data, pattern) if len(row.text) <= _SHORT_REVIEW]

    return {
        "sst": 2 * _labelled(data, "sst/train", _POLAR),
        "tweets": sample(_labelled(data, "tweets/train"), 14_000, seed=1),
        "dynasent": 2 * _labelled(data, "dynasent/train"),
        "headlines": sample(_labelled(data, "sentfin/train"), 3500, seed=1),
        "templates": sample(fast.template_rows(data, _TAUGHT_BY_TEMPLATES), 5000),
        "reviews": [
            *sample(short("imdb/train"), 1000, seed=1),
            *sample(short("amazon/*-train"), 1000, seed=1),
        ],
    }


def _polar_phrases(data: Path) -> Rows:
    """They say nothing about neutral, or the model would learn that no fragment is."""
    phrases = _labelled(data, "sst/train-phrases", _POLAR)
    return sample([row for row in phrases if row.text.count(" ") >= 2], 48_000)


def _calibration_rows(data: Path) -> Rows:
    """Dev sets, and rows of other corpora that neither model nor the base learns from."""
    reviews = fast.corpora.shuffled(fast.corpora.labelled(data, "imdb/*train"))
    long_reviews = [
        row for row in reviews[: fast.HELD_OUT["imdb"]] if len(row.text) > _SHORT_REVIEW
    ]
    return [
        *_labelled(data, "sst/dev", _POLAR),
        *_labelled(data, "dynasent/dev"),
        *sample(_labelled(data, "tweets/dev"), 1000),
        *3 * long_reviews,  # they alone weigh the two models in a long text
        *written.texts(held_out=True),
    ]
