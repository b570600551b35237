"""Chooses answers among many overlapping spans, by their expected overlap with the right one."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from syntagma.numeric.probability import softmax
from syntagma.tasks.answering.context import Context
from syntagma.tasks.answering.overlap import Words, word_f1
from syntagma.tasks.answering.reader import LEAST_PROBABILITY, Candidate, Reader
from syntagma.tasks.answering.windows import question_as_read
from syntagma.text.analyzer import analyzer_for
from syntagma.text.normalize import EDGE_PUNCTUATION, fold
from syntagma.text.typography import plain

DEFAULT_MIN_SCORE = 0.25

_ARTICLES = ("a", "an", "the")
_MOST_COMPARED = 40
# These three were chosen on questions that en-reader never learnt from.
_CAUTION = 1.0  # log-odds; a reader meets fewer unanswerable questions in training than in use
_READER_WEIGHT = 0.85
_SENTENCE_WEIGHT = 2.0


class Quote(NamedTuple):
    source: int  # which of several texts it is from
    start: int
    end: int
    text: str
    score: float


def answers_in(reader: Reader, question: str, context: Context, k: int) -> list[Quote]:
    """Best first, however low their scores."""
    spans, log_odds = reader.candidates(question, context)
    if not spans:
        return []
    spans = spans[:_MOST_COMPARED]
    shares = softmax(np.array([_span_logits(question, context, spans)]))[0]
    scores = (expit(log_odds - _CAUTION) * shares).tolist()
    quotes = (
        Quote(0, start, end, context.as_sent[start:end], score)
        for (start, end, _), score in zip(spans, scores, strict=True)
    )
    return best_answers(quotes, k)


def _span_logits(question: str, context: Context, spans: Sequence[Candidate]) -> list[float]:
    """The reader's opinion, and how much of the question each span's sentence repeats."""
    analyzer = analyzer_for("en")
    asked = analyzer.query(question_as_read(question)).keys()

    @cache
    def shared(first: int, last: int) -> float:
        return len(asked & analyzer.terms(context.as_sent[first:last])) / (len(asked) or 1)

    return [
        _READER_WEIGHT * math.log(max(probability, LEAST_PROBABILITY))
        + _SENTENCE_WEIGHT * shared(*context.sentences_around(start, end))
        for start, end, probability in spans
    ]


def best_answers(quotes: Iterable[Quote], k: int) -> list[Quote]:
    """From quotes whose scores are probabilities that exclude each other, to distinct answers.

    Equal quotes are merged, and the likeliest stands for them. Each answer's score is its
    expected F1, so "in 1902" supports "1902". No two answers overlap in their text.
    """
    equal: dict[Words, list[Quote]] = defaultdict(list)
    for quote in sorted(quotes, key=lambda own: -own.score):
        equal[_merged_form(quote.text)].append(quote)
    totals = {words: sum(quote.score for quote in own) for words, own in equal.items()}
    compared = sorted(totals, key=lambda words: -totals[words])[:_MOST_COMPARED]

    def expected_f1(words: Words) -> float:
        return min(sum(totals[other] * word_f1(words, other) for other in compared), 1.0)

    scored = [equal[words][0]._replace(score=expected_f1(words)) for words in compared]
    chosen: list[Quote] = []
    for quote in sorted(scored, key=lambda own: -own.score):
        if len(chosen) < k and not any(_overlap(quote, other) for other in chosen):
            chosen.append(quote)
    return chosen


def _merged_form(answer: str) -> Words:
    """Stricter than SQuAD's, by which "1.5" is "15" and "Plan A" is "plan"."""
    stripped = (word.strip(EDGE_PUNCTUATION) for word in fold(plain(answer)).split())
    words = tuple(filter(None, stripped))
    return words[1:] if len(words) > 1 and words[0] in _ARTICLES else words


def _overlap(first: Quote, second: Quote) -> bool:
    return first.source == second.source and first.start < second.end and second.start < first.end
