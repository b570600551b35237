"""The documents and queries of the search speed benchmarks."""

import random
import re
from collections.abc import Iterator
from pathlib import Path

from syntagma.core.corpus import DatasetKind
from syntagma.formats.reader import read_corpus


def sentences(data: Path, count: int, split: str = "train") -> list[str]:
    """A seeded sample of distinct OANC sentences."""
    return random.Random(0).sample(_oanc(data, split), count)


def passages(data: Path, count: int) -> Iterator[str]:
    """Three sentences each, drawn at random from OANC and film reviews, so few are alike."""
    reviews = read_corpus(data / "sentiment/imdb/train.jsonl.gz", DatasetKind.LABELLED).texts()
    pool = _oanc(data, "train") + [
        own for text in reviews for own in re.split(r"(?<=[.!?]) ", text)
    ]
    chance = random.Random(0)
    return (" ".join(chance.choices(pool, k=3)) for _ in range(count))


def _oanc(data: Path, split: str) -> list[str]:
    lines = read_corpus(data / f"text/oanc/{split}.txt.gz", DatasetKind.TEXT).texts()
    return list(dict.fromkeys(lines))
