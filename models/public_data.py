"""Reads the folder of public corpora for recipes, and keeps its dev and test texts out of them."""

import gzip
import json
import random
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from syntagma.core.corpus import DatasetKind, Pair, row_text
from syntagma.formats.reader import read_corpus

Row = TypeVar("Row")

_WORD = re.compile(r"[^\W_]+")
_TEXT_FIELDS = {"text", "a", "b", "question", "context", "user", "good", "tokens", "sentences"}
_SPAN_FIELDS = {"start", "end"}


def json_rows(path: Path) -> list[dict[str, Any]]:
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8") as lines:
        return [json.loads(line) for line in lines]


def sample(rows: Sequence[Row], count: int, seed: int = 0) -> list[Row]:
    return random.Random(seed).sample(rows, min(count, len(rows)))


def key(text: str) -> str:
    """Equal for texts that differ only in case, spacing or punctuation."""
    return "".join(_WORD.findall(text.lower())) or text


def unseen(data: Path, rows: Iterable[Row]) -> list[Row]:
    """The rows that repeat no dev or test text of any corpus, whatever its task."""
    reserved = _reserved_keys(data)
    return [row for row in rows if reserved.isdisjoint(map(key, _texts_of(row)))]


def _texts_of(row: object) -> tuple[str, ...]:
    return (row.a, row.b) if isinstance(row, Pair) else (row_text(row),)


@cache
def _reserved_keys(data: Path) -> set[str]:
    paths = [path for split in ("dev", "test") for path in data.glob(f"*/*/*{split}*.gz")]
    return {key(text) for path in paths for text in _texts_in(path)}


def _texts_in(path: Path) -> Iterator[str]:
    match path.suffixes[0]:
        case ".jsonl":
            for row in json_rows(path):
                yield from _texts_under(row)
        case ".conll" | ".iob2":
            yield from read_corpus(path, DatasetKind.TAGGED).texts()
        case ".conllu" | ".txt":
            yield from read_corpus(path, DatasetKind.TEXT).texts()


def _texts_under(value: object, is_text: bool = False) -> Iterator[str]:
    """Whole texts, at any depth. A span of one, such as an answer, is only a word or two."""
    if isinstance(value, dict) and not value.keys() >= _SPAN_FIELDS:
        for field, inner in value.items():
            yield from _texts_under(inner, field in _TEXT_FIELDS)
    elif isinstance(value, str) and is_text:
        yield value
    elif isinstance(value, list) and value and isinstance(value[0], str) and is_text:
        yield " ".join(value)
    elif isinstance(value, list) and value and isinstance(value[0], dict | list):
        for inner in value:
            yield from _texts_under(inner, is_text)
