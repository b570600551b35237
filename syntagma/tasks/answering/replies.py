"""What both ways of asking share: their options, and the shape of an answer."""

from pydantic import Field

from syntagma.tasks.answering.choosing import DEFAULT_MIN_SCORE, Quote
from syntagma.tasks.answering.context import Context
from syntagma.text.offsets import Offsets, SpanOptions, TextSpan

DEFAULT_READER = "en-reader"
BLANK_QUESTION = "The question is blank, so it has no answer."


class AnswerOptions(SpanOptions):
    k: int = Field(1, ge=1, le=20, description="The most answers for each question.")
    min_score: float = Field(
        DEFAULT_MIN_SCORE,
        ge=0,
        le=1,
        description="Leave out answers that score less. With 0, every question gets an answer.",
    )


class QuotedAnswer(TextSpan):
    """`score` is from 0 to 1. `sentence` is the sentence, or the sentences, that hold it."""

    score: float
    sentence: TextSpan


def quoted_answer(quote: Quote, context: Context, offsets: Offsets, shift: int = 0) -> QuotedAnswer:
    """`offsets` are those of a text in which the context starts at `shift`."""
    first, last = context.sentences_around(quote.start, quote.end)
    return {
        **offsets.span(shift + quote.start, shift + quote.end),
        "score": quote.score,
        "sentence": offsets.span(shift + first, shift + last),
    }
