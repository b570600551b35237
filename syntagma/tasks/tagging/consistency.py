"""Gives a name one label throughout a text, except where its context clearly says otherwise."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from syntagma.core.arrays import Floats
from syntagma.core.work import checked
from syntagma.tasks.tagging.spans import OUTSIDE, LabelledSpan, Scheme, read_spans, write_spans

_CLEAR_ODDS = 4.0  # log-odds a word, about 55 to 1, at which a mention keeps a label of its own
_CLEARLY_NO_NAME = 2.0  # the same for words left outside, which are more often rightly so
_LONGEST_NAME = 8  # words

Name = tuple[str, ...]


class ScoredSentence(NamedTuple):
    words: Sequence[str]
    tags: Sequence[str]  # in BIOES
    scores: Floats  # [words, states]


class Harmonizer:
    def __init__(self, states: Sequence[str]) -> None:
        """`states` are O, and every BIOES tag of each label."""
        self._labels = sorted({state[2:] for state in states if state != OUTSIDE})
        self._numbers = {state: number for number, state in enumerate(states)}

    def __call__(self, sentences: Sequence[ScoredSentence]) -> list[list[LabelledSpan]]:
        """The spans of each sentence of one text."""
        found = [read_spans(sentence.tags) for sentence in sentences]
        labels = self._vote(sentences, found)
        return [
            sorted(
                [self._relabel(sentence, span, labels) for span in spans]
                + list(self._missed(sentence, labels))
            )
            for sentence, spans in zip(checked(sentences), found, strict=True)
        ]

    def _vote(
        self, sentences: Sequence[ScoredSentence], found: Sequence[Sequence[LabelledSpan]]
    ) -> dict[Name, str]:
        """Each mention votes by its probabilities, also for a short form: "Chen" of "Mei Chen"."""
        votes: defaultdict[Name, Floats] = defaultdict(lambda: np.zeros(len(self._labels)))
        for sentence, spans in zip(checked(sentences), found, strict=True):
            for span in spans:
                odds = np.array(
                    [self._score(sentence, span._replace(label=x)) for x in self._labels]
                )
                votes[_name(sentence, span)] += np.exp(odds - np.logaddexp.reduce(odds))
        for name in [name for name in votes if len(name) > 1]:
            for short in {name[:1], name[-1:]} & votes.keys():
                votes[short] += votes[name]
        return {name: self._labels[int(own.argmax())] for name, own in votes.items()}

    def _relabel(
        self, sentence: ScoredSentence, span: LabelledSpan, labels: dict[Name, str]
    ) -> LabelledSpan:
        common = span._replace(label=labels[_name(sentence, span)])
        is_clear = self._score(sentence, span) - self._score(sentence, common) > _CLEAR_ODDS
        return span if is_clear else common

    def _missed(self, sentence: ScoredSentence, labels: dict[Name, str]) -> Iterator[LabelledSpan]:
        """Names that were found elsewhere, and only narrowly left outside here."""
        first, outside = 0, sentence.scores[:, self._numbers[OUTSIDE]]
        while first < len(sentence.words):
            best = None
            for end in range(first + 1, min(first + _LONGEST_NAME, len(sentence.words)) + 1):
                if sentence.tags[end - 1] != OUTSIDE:
                    break
                if (label := labels.get(tuple(sentence.words[first:end]))) is not None:
                    span = LabelledSpan(first, end, label)
                    if outside[first:end].mean() - self._score(sentence, span) < _CLEARLY_NO_NAME:
                        best = span
            if best:
                yield best
            first = best.end if best else first + 1

    def _score(self, sentence: ScoredSentence, span: LabelledSpan) -> float:
        """The mean score of its words' states."""
        length = span.end - span.first
        tags = write_spans([LabelledSpan(0, length, span.label)], length, Scheme.BIOES)
        states = [self._numbers[tag] for tag in tags]
        return float(sentence.scores[np.arange(span.first, span.end), states].mean())


def _name(sentence: ScoredSentence, span: LabelledSpan) -> Name:
    return tuple(sentence.words[span.first : span.end])
