"""The answer to each question, quoted from its context."""

from collections.abc import Sequence
from typing import NamedTuple

from syntagma.core.algorithm import Task
from syntagma.core.operation import Call, Operation, Result
from syntagma.core.records import Records
from syntagma.core.work import checked, count_words
from syntagma.tasks.answering.choosing import answers_in
from syntagma.tasks.answering.reader import QUESTION_CUT, Reader
from syntagma.tasks.answering.replies import (
    BLANK_QUESTION,
    DEFAULT_READER,
    AnswerOptions,
    QuotedAnswer,
    quoted_answer,
)
from syntagma.text.offsets import Offsets

_NO_WORDS = "The context has no words, so there is nothing to quote."


class QuestionInContext(NamedTuple):
    question: str
    context: str


class AnswerResult(Result):
    """`answers` come best first, and there are none when the context has none."""

    answers: list[QuotedAnswer]


def _answer(
    call: Call[Reader, AnswerOptions], questions: Sequence[QuestionInContext]
) -> list[AnswerResult]:
    return [_result(call.model, call.options, *asked) for asked in checked(questions)]


def _result(reader: Reader, options: AnswerOptions, question: str, text: str) -> AnswerResult:
    if not question.strip():
        return {"answers": [], "warnings": [BLANK_QUESTION]}
    context, offsets = reader.context(text), Offsets(text, options.offset_unit)
    quotes = answers_in(reader, question, context, options.k)
    if not quotes:
        return {"answers": [], "warnings": [_NO_WORDS]}
    kept = [quote for quote in quotes if quote.score >= options.min_score]
    return {
        "answers": [quoted_answer(quote, context, offsets) for quote in kept],
        "warnings": [QUESTION_CUT] if reader.truncates(question) else [],
    }


def _cost(call: Call[Reader, AnswerOptions], questions: Sequence[QuestionInContext]) -> float:
    asked = [own for own in questions if own.question.strip()]
    words = count_words([own.context for own in asked])
    return call.model.cost_of([own.question for own in asked], words)


ANSWER = Operation(
    name="answer",
    summary="Quote the answer to each question from its context, or say that it has none.",
    tasks=(Task.READER,),
    default_model=DEFAULT_READER,
    records=Records("questions", QuestionInContext),
    options=AnswerOptions,
    result=AnswerResult,
    example={
        "questions": [
            {
                "question": "When are refunds paid?",
                "context": "Post the item back to us. Refunds are paid within five days.",
            }
        ]
    },
    plain=lambda result: "\t".join(" ".join(own["text"].split()) for own in result["answers"]),
    run=_answer,
    cost=_cost,
)

OPERATIONS = (ANSWER,)
