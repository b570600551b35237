"""Puts other names into sentences, so that the model learns both contexts and well-known names.

Every label gets rare names. If only one did, any unfamiliar word would be given that label.
"""

import random
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from models.public_data import json_rows, sample
from syntagma.bundled import load_bundled
from syntagma.core.corpus import TaggedSentence
from syntagma.tasks.tagging.spans import read_spans

Name = tuple[str, ...]

_REGIONS = {"world", "us", "gb", "ca", "au", "ie", "nz"}
_LISTED_WEIGHT = 4  # how much likelier a name of names.tsv is to be drawn
_BRANDS = 500
_RENAMED_SHARE = 0.8


def stock_of_names(data: Path, rows: Sequence[TaggedSentence]) -> dict[str, list[Name]]:
    """By label: the names of names.tsv, of some shops and other chains, and of these rows."""
    table = Path(__file__).with_name("names.tsv").read_text(encoding="utf-8")
    brands = [
        (row["name"], "ORG")
        for row in json_rows(data / "entities/names/brands.jsonl.gz")
        if _REGIONS.intersection(row["regions"]) and row["name"].isascii()
    ]
    listed = _LISTED_WEIGHT * [line.split("\t") for line in table.splitlines()]
    texts, labels = zip(*listed, *sample(brands, _BRANDS), strict=True)
    stock = defaultdict(list)
    for found, label in zip(load_bundled("en-tokenizer").segment(texts), labels, strict=True):
        stock[label].append(tuple(found.words()))
    seen = {(row.words[s.first : s.end], s.label) for row in rows for s in read_spans(row.tags)}
    for name, label in sorted(seen):
        if not name[0].islower():
            stock[label].append(name)
    return stock


def renamed(
    rows: Sequence[TaggedSentence], stock: Mapping[str, Sequence[Name]]
) -> Iterator[TaggedSentence]:
    """Each row that has names, with most of them changed for others of the same label."""
    chance = random.Random(0)
    for row in rows:
        words, tags, spans = list(row.words), list(row.tags), read_spans(row.tags)
        for first, end, label in reversed(spans):
            if chance.random() < _RENAMED_SHARE:
                name = chance.choice(stock[label])
                is_lower = " ".join(words[first:end]).islower()
                words[first:end] = map(str.lower, name) if is_lower else name
                tags[first:end] = [f"B-{label}"] + [f"I-{label}"] * (len(name) - 1)
        if spans:
            yield TaggedSentence(tuple(words), tuple(tags))
