"""Chooses answers among many overlapping spans, by their expected overlap with the right one."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from scipy.special import expit

from syntagma.tasks.answering.context import Context
from syntagma.tasks.answering.overlap import Words, answer_words, word_f1
from syntagma.tasks.answering.reader import Reader
from syntagma.text.normalize import normalize
from syntagma.text.typography import plain

DEFAULT_MIN_SCORE = 0.25

_MOST_COMPARED = 60  # distinct answers
_EXACT_SHARE = 0.25  # of a choice's worth is for being exactly right, and the rest for overlap


class Quote(NamedTuple):
    source: int  # which of several texts it is from
    start: int
    end: int
    text: str
    score: float


def answers_in(reader: Reader, question: str, context: Context, k: int) -> list[Quote]:
    """Best first, however low their scores."""
    spans, log_odds = reader.candidates(question, context)
    answerable = float(expit(log_odds))
    quotes = (
        Quote(0, start, end, context.as_sent[start:end], answerable * probability)
        for start, end, probability in spans
    )
    return best_answers(quotes, k)


def best_answers(quotes: Iterable[Quote], k: int) -> list[Quote]:
    """From quotes whose scores are probabilities that exclude each other, to distinct answers.

    Equal quotes are merged, and the likeliest stands for them. Each answer's score is its
    expected worth, so "in 1902" supports "1902". No two answers overlap in their text.
    """
    equal: dict[Words, list[Quote]] = defaultdict(list)
    for quote in sorted(quotes, key=lambda own: -own.score):
        equal[answer_words(normalize(plain(quote.text)))].append(quote)
    totals = {words: sum(quote.score for quote in own) for words, own in equal.items()}
    compared = sorted(totals, key=lambda words: -totals[words])[:_MOST_COMPARED]

    def worth(words: Words) -> float:
        overlap = sum(totals[other] * word_f1(words, other) for other in compared)
        return min(_EXACT_SHARE * totals[words] + (1 - _EXACT_SHARE) * overlap, 1.0)

    scored = [equal[words][0]._replace(score=worth(words)) for words in compared]
    chosen: list[Quote] = []
    for quote in sorted(scored, key=lambda own: -own.score):
        if len(chosen) < k and not any(_overlap(quote, other) for other in chosen):
            chosen.append(quote)
    return chosen


def _overlap(first: Quote, second: Quote) -> bool:
    return first.source == second.source and first.start < second.end and second.start < first.end
