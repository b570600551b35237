"""One question with its context in sentences, and the ways to shorten that context."""

import random
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from sklearn.feature_extraction.text import ENGLISH_STOP_WORDS

from syntagma.bundled import load_bundled
from syntagma.core.span_rows import SpanRow
from syntagma.tasks.answering.dataset import AskedQuestion, QuestionedContext

_WORD = re.compile(r"[^\W_]+")
_PREVIOUS_SENTENCE_BONUS = 0.7  # it often names what the answer's sentence calls "it"


@dataclass(frozen=True, slots=True)
class Item:
    question: str
    sentences: tuple[str, ...]  # joined, they are the context
    answers: tuple[tuple[int, int], ...]
    title: str

    @property
    def context(self) -> str:
        return "".join(self.sentences)

    def row(self) -> QuestionedContext:
        answers = tuple(SpanRow(start=start, end=end) for start, end in self.answers)
        asked = AskedQuestion(question=self.question, answers=answers)
        return QuestionedContext(context=self.context, questions=(asked,))

    def holders(self) -> set[int]:
        """The sentences that hold a part of any answer."""
        return {
            index
            for index, (low, high) in enumerate(_bounds(self.sentences))
            if any(start < high and end > low for start, end in self.answers)
        }

    def only(self, kept: Collection[int]) -> "Item":
        """With these sentences, which must include all of `holders` or none."""
        answers, removed = [], 0
        for index, (low, high) in enumerate(_bounds(self.sentences)):
            if index not in kept:
                removed += high - low
                continue
            own = [(start, end) for start, end in self.answers if low <= start < high]
            answers += [(start - removed, end - removed) for start, end in own]
        sentences = tuple(self.sentences[index] for index in sorted(kept))
        return Item(self.question, sentences, tuple(answers), self.title)

    def shortened(self, characters: int, chance: random.Random) -> "Item":
        """The answer's sentences, and those most easily taken for them, up to about this size."""
        kept, asked = self.holders(), stems(self.question)
        likeness = [len(asked & stems(own)) + 1.5 * chance.random() for own in self.sentences]
        first = min(kept) if kept else likeness.index(max(likeness))
        kept.add(first)
        if first:
            likeness[first - 1] += _PREVIOUS_SENTENCE_BONUS
        for index in sorted(range(len(likeness)), key=lambda own: -likeness[own]):
            if sum(len(self.sentences[own]) for own in kept) >= characters:
                break
            kept.add(index)
        return self.only(kept)


def items_of(rows: Sequence[QuestionedContext]) -> Iterator[Item]:
    segmented = load_bundled("en-tokenizer").segment([row.context for row in rows])
    for row, text in zip(rows, segmented, strict=True):
        cuts = text.starts[text.sentence_ends[:-1]].tolist()
        sentences = tuple(
            row.context[start:end] for start, end in zip([0, *cuts], [*cuts, None], strict=True)
        )
        for asked in row.questions:
            answers = tuple((span.start, span.end) for span in asked.answers)
            yield Item(asked.question, sentences, answers, row.title or "")


@cache
def stems(text: str) -> frozenset[str]:
    words = _WORD.findall(text.lower())
    return frozenset(word[:5] for word in words if word not in ENGLISH_STOP_WORDS)


def _bounds(sentences: Iterable[str]) -> Iterator[tuple[int, int]]:
    start = 0
    for sentence in sentences:
        yield start, start + len(sentence)
        start += len(sentence)
