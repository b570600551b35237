"""Opinions of aspects from several corpora, as labels like "battery=negative"."""

import random
from collections.abc import Iterator, Mapping, Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

from models.public_data import json_rows, sample
from syntagma.core.corpus import LabelledText
from syntagma.tasks.sentiment.aspects import ASPECT_LABELS

written = import_module("models.en-sentiment-accurate.written")

Records = Sequence[Mapping[str, Any]]

_SIGNS = ("negative", "positive")
_SYNONYMS = {
    "food": ("food", "food", "meal", "cooking"),
    "service": ("service", "service", "staff"),
    "price": ("price", "price", "cost", "value"),
    "ambience": ("ambience", "atmosphere"),
    "ambiance": ("ambiance", "atmosphere"),
    "noise": ("noise",),
}


def aspect_rows(data: Path) -> list[LabelledText]:
    def corpus(name: str) -> list[dict[str, Any]]:
        return json_rows(data / f"sentiment/{name}.jsonl.gz")

    restaurants, laptops = corpus("absa14/restaurants-train"), corpus("absa14/laptops-train")
    ours = [row for row in written.records(held_out=False) if row.get("aspects")]
    products = [row for row in corpus("product_reviews/train") if row["aspects"]]
    return [
        *2 * _terms(restaurants),
        *_terms(laptops),
        *_terms(sample(corpus("mams/train"), 1000)),
        *3 * _terms(ours),
        *_categories(restaurants, "categories"),
        *_categories(sample(corpus("cebab/train"), 2200), "aspects"),
        *_scored_features(sample(products, 1200)),
        *_strangers(sample(restaurants, 500), laptops),
        *_strangers(sample(laptops, 300), restaurants),
        *_strangers([*2 * ours, *sample([row for row in laptops if row["aspects"]], 500)], ours),
    ]


def _terms(rows: Records) -> list[LabelledText]:
    return [
        LabelledText(row["text"], (f"{aspect['text']}={aspect['label']}",))
        for row in rows
        for aspect in row["aspects"]
        if aspect["label"] in ASPECT_LABELS
    ]


def _scored_features(rows: Records) -> list[LabelledText]:
    return [
        LabelledText(row["text"], (f"{each['feature']}={_SIGNS[each['score'] > 0]}",))
        for row in rows
        for each in row["aspects"]
        if each["score"] and each["feature"].strip()
    ]


def _categories(rows: Records, field: str) -> Iterator[LabelledText]:
    """One that the text speaks of, if only by implication, and sometimes one that it does not."""
    chance = random.Random(0)
    for row in rows:
        said = row[field]
        if field == "categories":
            said = dict.fromkeys(("food", "service", "price", "ambience"), "unknown") | said
        present = [name for name in _SYNONYMS if said.get(name) in ASPECT_LABELS]
        absent = [name for name in _SYNONYMS if said.get(name) == "unknown"]
        for names, share in ((present, 1), (absent, 0.5)):
            if names and chance.random() < share:
                name = chance.choice(names)
                verdict = said[name].replace("unknown", "absent")
                yield LabelledText(row["text"], (f"{chance.choice(_SYNONYMS[name])}={verdict}",))


def _strangers(rows: Records, others: Records) -> Iterator[LabelledText]:
    """Another text's aspect, which this one neither names nor lists, is taken to be absent."""
    chance = random.Random(0)
    terms = [aspect["text"].lower() for row in others for aspect in row["aspects"]]
    terms = [term for term in terms if len(term.split()) <= 2]
    for row in rows:
        term = chance.choice(terms)
        said = " ".join([row["text"], *(aspect["text"] for aspect in row["aspects"])]).lower()
        if not any(word in said for word in term.split()):
            yield LabelledText(row["text"], (f"{term}=absent",))
