"""en-sentiment: the `sentiment` algorithm on public corpora, plain prose and templates."""

from importlib import import_module
from pathlib import Path

from models.recipe import Recipe
from syntagma.core.corpus import Corpus, DatasetKind, LabelledText
from syntagma.formats.reader import read_corpus
from syntagma.tasks.sentiment.algorithms import SENTIMENT
from syntagma.tasks.sentiment.params import SentimentParams

# An import statement cannot spell this folder's name.
corpora = import_module("models.en-sentiment.corpora")
augmentation = import_module("models.en-sentiment.augmentation")

HELD_OUT = {"tweets": 1500, "imdb": 1000, "amazon": 500}  # rows kept back for calibration
_TWO_CLASS = ("pros_cons",)  # "Battery life" is a pro or a con only by the box it was typed in
_WEIGHTS = {
    "dataset": 1.3,  # the tweets
    "imdb": 3.0,
    "amazon": 4.0,
    "sst": 2.0,
    "sst_phrases": 0.4,
    "goemotions": 0.6,
    "pros_cons": 0.4,
    "prose": 0.5,
    "templates": 0.6,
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
            offsets={"neutral": 0.4},  # without it, plain facts too often read as opinions
            epochs=4,
        ),
        train=train,
        dev=Corpus(DatasetKind.LABELLED, dev),
        datasets={f"{roles[name]}.{name}": corpus for name, corpus in sets.items()},
    )


def _rows(
    data: Path, without: str | None
) -> tuple[dict[str, list[LabelledText]], list[LabelledText]]:
    phrases = corpora.labelled(data, "sst/train-phrases")
    opinions = corpora.opinion_words(phrases)
    emotions = corpora.labelled(data, "goemotions/train")
    prose = read_corpus(data / "text/oanc/train.txt.gz", DatasetKind.TEXT).texts()
    rows = {
        **{name: corpora.labelled(data, f"{name}/*train") for name in (*HELD_OUT, *_TWO_CLASS)},
        "sst": corpora.labelled(data, "sst/train"),
        "sst_phrases": phrases,
        "goemotions": corpora.emotions_as_polarity(emotions, opinions),
        "prose": corpora.plain_prose(prose, opinions),
    }
    if without is not None:
        del rows[without]

    reserved = corpora.reserved_keys(data)

    def usable(part: list[LabelledText]) -> list[LabelledText]:
        return [row for row in part if corpora.key(row.text) not in reserved]

    dev = [row for row in corpora.labelled(data, "sst/dev") if row.labels != ("neutral",)]
    for name in sorted(HELD_OUT.keys() & rows.keys()):
        held = usable(corpora.shuffled(rows[name])[: HELD_OUT[name]])
        reserved.update(corpora.key(row.text) for row in held)
        dev += held
    rows = {name: usable(part) for name, part in rows.items()}
    made_up = augmentation.made_up_rows(corpora.grammar_rules(rows, prose, opinions))
    return rows | {"templates": usable(made_up)}, dev
