"""Sentiment towards one target of a text, such as "battery" or "service"."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from syntagma.core.arrays import Floats
from syntagma.core.corpus import LabelledText
from syntagma.core.errors import InvalidInputError
from syntagma.neural.transformer.pieces import Pieces
from syntagma.neural.transformer.windows import MARK, Reading
from syntagma.tasks.sentiment.emoji import name_emoji
from syntagma.tasks.sentiment.polarity import POLARITIES
from syntagma.text.labels import label_key
from syntagma.text.normalize import normalize

ASPECT_LABELS = (*POLARITIES, "absent")
ABSENT = len(POLARITIES)

_ASKED, _NAMED = 1, 2  # marks: the aspect itself, and the places where the text names it
_SENTENCE_GAP = re.compile(r"(?<=[a-z]{2}[.!?])\s+(?=[A-Z])|\n\n")
_FEW_SENTENCES = 3  # more than this dilute an opinion, as aspects are learnt from one or two


class AspectOpinion(NamedTuple):
    mention: float  # the probability that the text speaks of the aspect
    scores: Floats  # for each of POLARITIES, if it does


class AspectJudge(ABC):
    """A classifier that can also say what a text thinks of one target."""

    knows_aspects: bool

    @abstractmethod
    def judge_aspect(self, text: str, aspect: str) -> AspectOpinion: ...


class AspectExample(NamedTuple):
    text: str
    aspect: str
    target: int  # in ASPECT_LABELS


def aspect_examples(rows: Sequence[LabelledText]) -> Iterator[AspectExample]:
    """Each label of a row is like "battery=negative" or "price=absent"."""
    for row in rows:
        for label in row.labels:
            aspect, _, verdict = label.rpartition("=")
            if not aspect.strip() or label_key(verdict) not in ASPECT_LABELS:
                raise InvalidInputError(
                    f"params.aspects: the label {label[:60]!r} is not like 'battery=negative'. "
                    f"After the aspect and '=', write one of: {', '.join(ASPECT_LABELS)}."
                )
            yield AspectExample(row.text, aspect, ASPECT_LABELS.index(label_key(verdict)))


def plain_text(text: str) -> str:
    return name_emoji(normalize(text))


def read_aspect(pieces: Pieces, text: str, aspect: str) -> Reading:
    text, aspect = plain_text(text), " ".join(plain_text(aspect).split())
    reading = pieces.read_pair(aspect, text)
    reading.rows[: reading.head, MARK] = _ASKED
    marks, (starts, ends) = reading.rows[reading.text, MARK], reading.offsets.T
    for found in _naming(aspect).finditer(text):
        first = np.searchsorted(ends, found.start(), side="right")
        marks[first : np.searchsorted(starts, found.end())] = _NAMED
    return reading


def focus_on(text: str, aspect: str) -> str:
    """Of a longer text, the sentences that name the aspect, each with the one after it."""
    sentences = _SENTENCE_GAP.split(text)
    if len(sentences) <= _FEW_SENTENCES:
        return text
    naming = _naming(aspect)
    named = {number for number, sentence in enumerate(sentences) if naming.search(sentence)}
    if not named:
        return text
    return " ".join(own for number, own in enumerate(sentences) if {number, number - 1} & named)


def _naming(aspect: str) -> re.Pattern[str]:
    words = r"\s+".join(map(re.escape, aspect.split()))
    return re.compile(rf"(?<!\w){words}(?:e?s)?(?!\w)", re.IGNORECASE)


def names_aspect(reading: Reading) -> bool:
    return bool((reading.rows[:, MARK] == _NAMED).any())
