"""The share of questions whose first reading has the right value."""

from contextlib import suppress
from typing import Any

import numpy as np

from syntagma.core.corpus import Corpus
from syntagma.core.errors import InvalidInputError
from syntagma.core.evaluation import Evaluation, Evaluator, mistakes_in
from syntagma.core.work import checked
from syntagma.tasks.semantics.knowledge.answers import Inquiry
from syntagma.tasks.semantics.knowledge.definition import located
from syntagma.tasks.semantics.parser import SemanticParser, meanings_of_formula
from syntagma.tasks.semantics.questions import FORMULA_QUESTIONS, FormulaQuestion
from syntagma.tasks.semantics.words import number_in
from syntagma.text.normalize import fold

_NO_READING = ["(no reading)"]
_TRUTH_WORDS = {"yes": "true", "no": "false"}


def answer_set(value: Any) -> list[str]:
    """Order, repeats, letter case and the spelling of numbers make no difference."""
    items = value if isinstance(value, list) else [] if value is None else [value]
    return sorted(set(map(_plain, items)))


def _plain(item: Any) -> str:
    if isinstance(item, list):
        return ", ".join(map(_plain, item))
    text = fold(str(item)).strip()
    number = item if isinstance(item, float) else number_in(text)
    return _TRUTH_WORDS.get(text, text) if number is None else f"{number:.12g}"


def _expected(parser: SemanticParser, row: FormulaQuestion) -> list[str] | None:
    if row.answers is not None:
        return answer_set(row.answers)
    if not row.formula:
        return None
    formula = meanings_of_formula(row.formula).formulas[0]
    return answer_set(Inquiry(parser.knowledge).value(formula))


def _found(parser: SemanticParser, question: str) -> list[list[str]]:
    """The value of each reading. A question that passes a limit has none."""
    with suppress(InvalidInputError):
        inquiry = Inquiry(parser.knowledge)
        formulas = parser.parse(question).formulas[: parser.default_readings]
        return [answer_set(inquiry.value(formula)) for formula in formulas]
    return []


def evaluate(parser: SemanticParser, corpus: Corpus[FormulaQuestion]) -> Evaluation:
    scored = []
    for number, row in enumerate(checked(corpus.rows)):
        with located(f"dataset: row {number + 1}"):
            expected = _expected(parser, row)
        if expected is not None:
            scored.append((number, expected, _found(parser, row.question)))
    if not scored:
        raise InvalidInputError("dataset: no row has `answers` or a `formula` to compare with.")
    right = np.array([found[:1] == [expected] for _, expected, found in scored])
    warnings = []
    if left_out := len(corpus.rows) - len(scored):
        warnings.append(f"Rows with neither `answers` nor a `formula` were left out: {left_out:,}.")
    return Evaluation(
        metrics={
            "accuracy": float(right.mean()),
            "correct": int(right.sum()),
            "questions": len(scored),
            "coverage": float(np.mean([bool(found) for _, _, found in scored])),
            "any_reading": float(np.mean([expected in found for _, expected, found in scored])),
        },
        primary="accuracy",
        items=len(scored),
        rescore=lambda weights: float(np.average(right, weights=weights)),
        warnings=tuple(warnings),
        mistakes=lambda: mistakes_in(
            (number, expected, found[0] if found else _NO_READING)
            for number, expected, found in scored
        ),
    )


ANSWER_EVALUATOR = Evaluator((FORMULA_QUESTIONS,), evaluate)
