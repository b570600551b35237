"""Plain text of many kinds, labelled by en-entities-accurate."""

import gzip
from collections.abc import Iterator, Sequence
from pathlib import Path

from models.public_data import json_rows, sample
from syntagma.bundled import load_bundled
from syntagma.core.corpus import DatasetKind, TaggedSentence
from syntagma.formats.reader import read_corpus

Words = tuple[str, ...]

_LONGEST = 40  # words
_PLAIN_EVERY = 8  # about one in this many sentences without a capital is kept


def taught_sentences(data: Path) -> Iterator[TaggedSentence]:
    teacher = load_bundled("en-entities-accurate")
    for sentences, count in _sources(data):
        chosen = sample([words for words in dict.fromkeys(sentences) if _teaches(words)], count)
        for words, tags in zip(chosen, teacher.tag(chosen), strict=True):
            yield TaggedSentence(words, tuple(tags))


def _teaches(words: Words) -> bool:
    has_capital = any(word[0].isupper() and word != "I" for word in words[1:])
    return len(words) <= _LONGEST and (has_capital or len(" ".join(words)) % _PLAIN_EVERY == 0)


def _sources(data: Path) -> Iterator[tuple[list[Words], int]]:
    """The sentences of each source, and how many to take."""

    def texts(*names: str) -> list[str]:
        return [row["text"] for name in names for row in json_rows(data / f"{name}.jsonl.gz")]

    def opinions(*names: str) -> list[str]:
        return texts(*(f"sentiment/{name}train" for name in names))

    yield _split(opinions("financial_tweets/")), 8000
    yield _split(opinions("sentfin/")), 3000
    yield _split(opinions("complaints/")), 3000
    yield _split(opinions("amazon/electronics-", "amazon/kitchen-", "absa14/laptops-")), 7000
    yield _split(opinions("dynasent/", "absa14/restaurants-", "mams/")), 3000
    yield _split(sample(opinions("tweets/"), 15_000)), 15_000
    passages = json_rows(data / "qa/squadshifts/train.jsonl.gz")
    reddit = [row["context"] for row in passages if row["domain"] != "new_wiki"]
    yield _split(opinions("goemotions/") + reddit), 10_000
    dialogues = json_rows(data / "dialogue/sgd/train.jsonl.gz")
    yield _split(sample([turn["text"] for row in dialogues for turn in row["turns"]], 20_000)), 5000
    yield _split(texts("relations/knowledgenet/train")), 3000
    yield _split(opinions("newsmtsc/")), 5000
    # These have labels of their own, but each by other rules for what a name is and where it ends.
    for name, count in (("gmb", 10_000), ("btc", 4000), ("wnut16", 5000)):
        rows = read_corpus(data / f"entities/{name}/train.conll.gz", DatasetKind.TAGGED).rows
        yield [row.words for row in rows], count
    with gzip.open(data / "text/oanc/train.txt.gz", "rt", encoding="utf-8") as file:
        lines = [line for line in file.read().splitlines() if line]
    yield _split(sample(lines, 45_000)), 18_000
    paragraphs = [line for text in texts("text/wikipedia/train") for line in text.splitlines()]
    yield _split(sample(paragraphs, 7000)), 14_000


def _split(texts: Sequence[str]) -> list[Words]:
    found = load_bundled("en-tokenizer").segment(texts)
    return [tuple(words) for text in found for words in text.sentence_words()]
