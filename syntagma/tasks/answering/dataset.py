"""The dataset kind `questions`: contexts, each with its questions and their answers."""

from typing import Self

from pydantic import model_validator

from syntagma.core.kinds import JsonRow, Kind
from syntagma.core.span_rows import SpanRow, check_spans


class AskedQuestion(JsonRow):
    """Any one of `answers` is right. With none, the context does not answer the question."""

    question: str
    answers: tuple[SpanRow, ...]
    id: str | None = None

    @model_validator(mode="after")
    def _asks_something(self) -> Self:
        if not self.question.strip():
            raise ValueError("the question is blank")
        return self


class QuestionedContext(JsonRow):
    context: str
    questions: tuple[AskedQuestion, ...]
    title: str | None = None

    @model_validator(mode="after")
    def _answers_are_in_the_context(self) -> Self:
        check_spans(self.context, (span for asked in self.questions for span in asked.answers))
        return self


QUESTIONS = Kind("questions", QuestionedContext, text=lambda row: row.context).declare()
