"""Exact match and F1 of a reader's best answer, as SQuAD 2.0 defines them."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from syntagma.core.corpus import Corpus
from syntagma.core.errors import InvalidInputError
from syntagma.core.evaluation import Evaluation, Evaluator, Mistake
from syntagma.core.work import checked
from syntagma.tasks.answering.choosing import DEFAULT_MIN_SCORE, answers_in
from syntagma.tasks.answering.dataset import QUESTIONS, QuestionedContext
from syntagma.tasks.answering.overlap import answer_words, word_f1
from syntagma.tasks.answering.reader import Reader

_NO_ANSWER = "(no answer)"


class Outcome(NamedTuple):
    """A question, and the best answer to it whatever its score."""

    row: int
    question: str
    right: list[str]
    found: str | None = None
    score: float = 0.0

    def given(self, min_score: float) -> str | None:
        return self.found if self.score >= min_score else None

    def f1(self, min_score: float) -> float:
        given = self.given(min_score)
        if given is None or not self.right:
            return float(given is None and not self.right)
        return max(word_f1(answer_words(given), answer_words(own)) for own in self.right)

    def is_exact(self, min_score: float) -> bool:
        given = self.given(min_score)
        if given is None:
            return not self.right
        return answer_words(given) in map(answer_words, self.right)


def _metrics(outcomes: Sequence[Outcome], min_score: float) -> dict[str, float | None]:
    answerable = [own for own in outcomes if own.right]
    unanswerable = [own for own in outcomes if not own.right]
    return {
        "f1": _mean([own.f1(min_score) for own in outcomes]),
        "exact_match": _mean([own.is_exact(min_score) for own in outcomes]),
        "min_score": min_score,
        "f1_always_answering": _mean([own.f1(0) for own in outcomes]),
        "f1_never_answering": len(unanswerable) / len(outcomes),
        "answerable_f1": _mean([own.f1(min_score) for own in answerable]),
        "unanswerable_recall": _mean([own.f1(min_score) for own in unanswerable]),
        "best_min_score": _best_min_score(outcomes),
    }


def _mean(values: Sequence[float]) -> float | None:
    return float(np.mean(values)) if values else None


def _best_min_score(outcomes: Sequence[Outcome]) -> float:
    """The lowest of 0, 0.05, ... 1 that gives the highest F1."""
    scores = np.array([own.score for own in outcomes])
    gains = np.array([own.f1(0) - own.f1(np.inf) for own in outcomes])
    return max((step / 20 for step in range(21)), key=lambda least: gains[scores >= least].sum())


def questions_in(rows: Sequence[QuestionedContext]) -> Iterator[Outcome]:
    """Each question with its right answers, and nothing found yet."""
    for index, row in enumerate(rows):
        for asked in row.questions:
            right = [row.context[span.start : span.end] for span in asked.answers]
            yield Outcome(index, asked.question, right)


def _outcomes(reader: Reader, rows: Sequence[QuestionedContext]) -> Iterator[Outcome]:
    for index, questions in groupby(questions_in(rows), attrgetter("row")):
        context = reader.context(rows[index].context)
        for asked in checked(questions):
            best = answers_in(reader, asked.question, context, 1)
            yield asked._replace(found=best[0].text, score=best[0].score) if best else asked


def _mistakes(outcomes: Sequence[Outcome]) -> Iterator[Mistake]:
    wrong: dict[int, Mistake] = {}
    for own in outcomes:
        if not own.is_exact(DEFAULT_MIN_SCORE):
            mistake = wrong.setdefault(own.row, Mistake(own.row, [], []))
            mistake.expected.append(f"{own.question} {own.right[0] if own.right else _NO_ANSWER}")
            mistake.found.append(f"{own.question} {own.given(DEFAULT_MIN_SCORE) or _NO_ANSWER}")
    yield from wrong.values()


def _evaluate(reader: Reader, corpus: Corpus[QuestionedContext]) -> Evaluation:
    outcomes = [*_outcomes(reader, corpus.rows)]
    if not outcomes:
        raise InvalidInputError("dataset: no context has a question, so there is nothing to score.")
    # Questions on one context are not independent, so the bootstrap draws whole rows.
    rows = [own.row for own in outcomes]
    sums = np.bincount(rows, [own.f1(DEFAULT_MIN_SCORE) for own in outcomes], len(corpus.rows))
    counts = np.bincount(rows, minlength=len(corpus.rows))
    return Evaluation(
        metrics={**_metrics(outcomes, DEFAULT_MIN_SCORE), "questions": len(outcomes)},
        primary="f1",
        items=len(corpus.rows),
        rescore=lambda weights: float(weights @ sums) / (float(weights @ counts) or 1),
        mistakes=partial(_mistakes, outcomes),
    )


READER_EVALUATOR = Evaluator((QUESTIONS,), _evaluate)
