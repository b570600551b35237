"""Makes questions that their contexts do not answer, from questions that have answers.

The public unanswerable questions were all translated and translated back, and each was written
for its paragraph. A reader also meets people's own wording, and passages that a search found.
"""

import random
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from importlib import import_module
from typing import Any

stems = import_module("models.en-reader.items").stems

Item = Any  # of items.py, which cannot be imported by name

_NAME = re.compile(r"(?<=[a-z,] )[A-Z][a-z]+(?: [A-Z][a-z]+)*")
_NUMBER = re.compile(r"\b\d+\b")
_BEFORE_PARTICIPLE = re.compile(r"\b(?:is|are|was|were|has|have|had) (?=\w+ed\b)")
_OPPOSITES = """first last, largest smallest, most least, highest lowest, before after, began ended,
begin end, start stop, increase decrease, increased decreased, north south, east west, win lose,
won lost, oldest newest, earliest latest, more less, longest shortest, maximum minimum, open close,
support oppose, supported opposed, major minor, common rare, high low, best worst, include exclude,
northern southern, eastern western, born buried, accepted rejected, larger smaller, higher lower"""
_OPPOSITE = {
    word: other
    for pair in map(str.split, _OPPOSITES.split(","))
    for word, other in (pair, pair[::-1])
}


def without_the_answer(items: Iterable[Item]) -> Iterator[Item]:
    """The rest of the paragraph."""
    for item in items:
        rest = item.only(set(range(len(item.sentences))) - item.holders())
        if rest.sentences and not _mentions_answer(rest.context, item):
            yield rest


def beside_a_lookalike(
    items: Iterable[Item], pool: Sequence[Item], chance: random.Random
) -> Iterator[Item]:
    """One of the two other paragraphs of the article that share most words with the question."""
    by_title: dict[str, dict[str, tuple[str, ...]]] = defaultdict(dict)
    for item in pool:
        by_title[item.title][item.context] = item.sentences
    for item in items:
        asked, paragraphs = stems(item.question), by_title[item.title]
        ranked = sorted(paragraphs, key=lambda text: -len(asked & stems(text)))
        if others := [text for text in ranked[:4] if not _mentions_answer(text, item)][:2]:
            yield replace(item, sentences=paragraphs[chance.choice(others)], answers=())


def beside_any_other(
    items: Iterable[Item], pool: Sequence[Item], chance: random.Random
) -> Iterator[Item]:
    for item in items:
        other = chance.choice(pool)
        if other.title != item.title and not _mentions_answer(other.context, item):
            yield replace(item, sentences=other.sentences, answers=())


def with_a_false_premise(items: Iterable[Item], chance: random.Random) -> Iterator[Item]:
    """A name or a number is swapped for another, a word for its opposite, or a verb negated."""
    for item in items:
        if questions := [*_falsified(item, chance)]:
            yield replace(item, question=chance.choice(questions), answers=())


def _falsified(item: Item, chance: random.Random) -> Iterator[str]:
    question = item.question
    evidence = "".join(item.sentences[index] for index in sorted(item.holders()))
    for pattern in (_NAME, _NUMBER):
        stated = [found for found in pattern.finditer(question) if found[0] in evidence]
        others = [
            other
            for other in pattern.findall(item.context)
            if stems(other).isdisjoint(stems(evidence) | stems(question))
        ]
        if stated and others:
            start, end = chance.choice(stated).span()
            yield question[:start] + chance.choice(others) + question[end:]
    for word in re.finditer(r"\w+", question):
        if word[0] in _OPPOSITE and word[0] in evidence and _OPPOSITE[word[0]] not in item.context:
            yield question[: word.start()] + _OPPOSITE[word[0]] + question[word.end() :]
    verb = _BEFORE_PARTICIPLE.search(question)
    if verb and not re.search(r"\b(?:not|never|no)\b|n't", question + evidence):
        yield question[: verb.end()] + chance.choice(["not ", "never "]) + question[verb.end() :]


def _mentions_answer(text: str, item: Item) -> bool:
    context, lowered = item.context, text.lower()
    return any(context[start:end].lower() in lowered for start, end in item.answers)
