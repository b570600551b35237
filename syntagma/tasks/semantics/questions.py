"""The kind of dataset that semantic parsers learn from and are evaluated on."""

from typing import Any

from syntagma.core.kinds import JsonRow, Kind


class FormulaQuestion(JsonRow):
    """Training needs the `formula`. Evaluation uses `answers`, or else the formula's value."""

    question: str
    formula: str | None = None
    answers: bool | int | float | str | list[Any] | None = None


FORMULA_QUESTIONS = Kind(
    "formula_questions", FormulaQuestion, text=lambda row: row.question
).declare()
