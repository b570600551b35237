"""The queries that en-reranker learns from, each with a few texts that a search might find."""

import random
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

from sklearn.feature_extraction.text import ENGLISH_STOP_WORDS

from models.public_data import json_rows, sample, unseen
from syntagma.core.corpus import DatasetKind
from syntagma.formats.reader import read_corpus
from syntagma.tasks.reranking.lookalikes import lookalikes

_SENTENCE_END = re.compile(r"(?<=[a-z)\] ][.?!]) (?=[A-Z])")
_WORD = re.compile(r"\w[\w'-]*")
_PASSAGE_SIZES = (80, 200, 200, 350, 350, 550, 900)  # characters
_NEAREST = 150
_LIKE_LENGTH = 1.4


class Search(NamedTuple):
    query: str
    texts: list[str]  # the first is where the query came from
    first_matches: bool  # whether that one is known to be relevant


def searches(data: Path) -> list[Search]:
    chance = random.Random(0)
    return [*_questions(data, chance), *_statements(data, chance), *_requests(data, chance)]


def _questions(data: Path, chance: random.Random) -> Iterator[Search]:
    """People's questions, a quarter of them cut down to keywords, among Wikipedia's passages."""
    passages, asked = [], []
    for name, count in (("tydi", 2200), ("qed", 1000), ("squad_train", 1800)):
        own = []
        for row in json_rows(data / f"qa/{name}/train.jsonl.gz"):
            parts = list(_passages(_SENTENCE_END.split(row["context"]), chance))
            ends = list(accumulate(len(part) + 1 for part in parts))
            passages += parts
            for question in row["questions"]:
                start = question["answers"][0]["start"] if question["answers"] else ends[-1]
                answering = [part for part, end in zip(parts, ends, strict=True) if start < end]
                if answering:
                    beside = [part for part in parts if part != answering[0]]
                    rival = chance.sample(beside, min(len(beside), 1))
                    own.append((question["question"], [answering[0], *rival]))
        asked += sample(own, count)
    for article in sample(json_rows(data / "text/wikipedia/train.jsonl.gz"), 700):
        passages += _passages(_SENTENCE_END.split(" ".join(article["text"].split())), chance)
    queries = set(unseen(data, (query for query, _ in asked)))
    started = [
        Search(" ".join(_keywords(query)) if chance.random() < 0.25 else query, texts, True)
        for query, texts in asked
        if query in queries
    ]
    return _with_lookalikes(started, passages, chance)


def _statements(data: Path, chance: random.Random) -> Iterator[Search]:
    """A sentence looks for the text around it (Lee et al. 2019), or some of its words for it."""
    prose = unseen(data, read_corpus(data / "text/oanc/train.txt.gz", DatasetKind.TEXT).texts())
    fitting = [index for index, text in enumerate(prose) if 6 <= len(_keywords(text)) <= 14]
    chosen = sample(fitting, 3000)
    taken_out = set(chosen[:1800])
    started = []
    for index in chosen:
        around = range(max(index - chance.randint(1, 2), 0), min(index + 9, len(prose)))
        passage = next(_passages([prose[own] for own in around if own not in taken_out], chance))
        words = _keywords(prose[index])
        if index in taken_out:
            started.append(Search(prose[index], [passage], False))
        else:
            first = chance.randrange(len(words) - 3)
            some = words[first : first + chance.randint(2, 6)]
            started.append(Search(" ".join(some).lower(), [passage], False))
    rest = [text for index, text in enumerate(prose) if index not in taken_out]
    return _with_lookalikes(started, list(_passages(rest, chance)), chance)


def _requests(data: Path, chance: random.Random) -> Iterator[Search]:
    """A short request matches another with the same intent, as in a help centre."""
    for name, count in (("banking77", 600), ("clinc150", 600)):
        by_intent = defaultdict(list)
        for row in json_rows(data / f"dialogue/{name}/train.jsonl.gz"):
            if row["intent"] != "oos":
                by_intent[row["intent"]] += unseen(data, [row["text"]])
        started = []
        for _ in range(count):
            query, match = chance.sample(chance.choice([*by_intent.values()]), 2)
            started.append(Search(query, [match], True))
        intents = {text: intent for intent, own in by_intent.items() for text in own}
        texts = [*intents]
        nearest = lookalikes([search.query for search in started], texts, 4 * _NEAREST)
        for search, found in zip(started, nearest, strict=True):
            others = [texts[own] for own in found if intents[texts[own]] != intents[search.query]]
            yield search._replace(texts=search.texts + _near_and_far(others, chance))


def _with_lookalikes(
    started: Sequence[Search], passages: Sequence[str], chance: random.Random
) -> Iterator[Search]:
    """They are about as long as the first text, so that length tells nothing and pads little."""
    nearest = lookalikes([search.query for search in started], passages, _NEAREST)
    for search, found in zip(started, nearest, strict=True):
        first = search.texts[0]
        others = [
            text
            for text in (passages[index] for index in found)
            if 1 / _LIKE_LENGTH < len(text) / len(first) < _LIKE_LENGTH and text not in search.texts
        ]
        if search.query and len(others) > 2:
            yield search._replace(texts=[*search.texts, *_near_and_far(others, chance)][:4])


def _near_and_far(texts: Sequence[str], chance: random.Random) -> list[str]:
    return [texts[0], chance.choice(texts[1:4]), chance.choice(texts[4:] or texts[-1:])]


def _passages(sentences: Sequence[str], chance: random.Random) -> Iterator[str]:
    passage, size = "", chance.choice(_PASSAGE_SIZES)
    for sentence in sentences:
        passage = f"{passage} {sentence}" if passage else sentence
        if len(passage) >= size:
            yield passage
            passage, size = "", chance.choice(_PASSAGE_SIZES)
    if passage:
        yield passage


def _keywords(text: str) -> list[str]:
    return [word for word in _WORD.findall(text) if word.lower() not in ENGLISH_STOP_WORDS]
