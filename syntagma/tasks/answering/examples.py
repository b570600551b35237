"""Turns a dataset's questions into the windows that a reader learns from."""

import random
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from syntagma.core.span_rows import SpanRow
from syntagma.neural.transformer.pieces import Pieces
from syntagma.neural.transformer.windows import MARK
from syntagma.tasks.answering.context import Context
from syntagma.tasks.answering.dataset import AskedQuestion, QuestionedContext
from syntagma.tasks.answering.windows import LONGEST_ANSWER, ContextWindow, context_windows
from syntagma.tasks.reranking.lookalikes import lookalikes
from syntagma.text.segmentation import Tokenizer

_LOOKALIKES = 5
_SLACK = 1  # characters; a labelled answer often takes in the space beside it
_WINDOWS_WITHOUT_ANSWER = 2  # of one question; a long context would otherwise teach little else


class Example(NamedTuple):
    window: ContextWindow
    answers: list[tuple[int, int]]  # the first and last piece of each


def examples_of(
    rows: Iterable[QuestionedContext], pieces: Pieces, tokenizer: Tokenizer, size: int
) -> Iterator[Example]:
    for row in rows:
        context = Context(row.context, tokenizer)
        for asked in row.questions:
            yield from _examples(asked, context_windows(pieces, asked.question, context, size))


def with_wrong_contexts(
    rows: Sequence[QuestionedContext], share: float, seed: int
) -> list[QuestionedContext]:
    """Adds some questions again, as unanswerable, beside a context that shares their words."""
    answered = [(row, asked) for row in rows for asked in row.questions if asked.answers]
    chosen = random.Random(seed).sample(answered, round(share * len(answered)))
    if not chosen:
        return [*rows]
    contexts = [*dict.fromkeys(row.context for row in rows)]
    nearest = lookalikes([asked.question for _, asked in chosen], contexts, _LOOKALIKES)
    added = []
    for (row, asked), found in zip(chosen, nearest, strict=True):
        answers = [row.context[span.start : span.end].casefold() for span in asked.answers]
        for context in (contexts[index] for index in found):
            if not any(map(context.casefold().__contains__, answers)):
                unanswered = AskedQuestion(question=asked.question, answers=())
                added.append(QuestionedContext(context=context, questions=(unanswered,)))
                break
    return [*rows, *added]


def _examples(asked: AskedQuestion, windows: Iterable[ContextWindow]) -> Iterator[Example]:
    """A window with only a part of an answer is neither right nor wrong, and is left out."""
    without: list[ContextWindow] = []
    for window in windows:
        start, end = window.starts[0], window.ends[-1]
        touched = [span for span in asked.answers if span.start < end and span.end > start]
        answers = {found for span in touched if (found := _pieces_of(span, window))}
        if answers:
            yield Example(window, sorted(answers))
        elif not touched:
            without = sorted([*without, window], key=_shared_pieces)[-_WINDOWS_WITHOUT_ANSWER:]
    yield from (Example(window, []) for window in without)


def _pieces_of(span: SpanRow, window: ContextWindow) -> tuple[int, int] | None:
    """Widened to whole words, and cut to the longest answer."""
    first = int(window.ends.searchsorted(span.start, "right"))
    last = int(window.starts.searchsorted(span.end)) - 1
    cut_at_end = span.end > window.ends[-1] + _SLACK and last - first < LONGEST_ANSWER
    if span.start < window.starts[0] - _SLACK or cut_at_end or last < first:
        return None
    while first > 0 and not window.can_start[first]:
        first -= 1
    while last < len(window.ends) - 1 and not window.can_end[last]:
        last += 1
    if last - first >= LONGEST_ANSWER:
        last = first + LONGEST_ANSWER - 1
        while last > first and not window.can_end[last]:
            last -= 1
    return (first, last) if window.can_start[first] and window.can_end[last] else None


def _shared_pieces(window: ContextWindow) -> int:
    return int(window.reading.rows[: window.reading.head, MARK].sum())
