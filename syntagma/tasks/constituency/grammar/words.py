"""Splits text into the words of a grammar."""

from collections.abc import Container, Iterator, Sequence

import numpy as np
import regex

from syntagma.tasks.constituency.grammar.notation import terminal
from syntagma.text.segmentation import Segmentation, Tokenizer

_CHUNK = regex.compile(r"\S+")
_OPENING = regex.compile(r"\p{P}*")
_CLOSING = regex.compile(r"(?r)\p{P}*")


class GrammarWords(Tokenizer):
    """A text is one sentence. A word that the grammar lacks sheds the punctuation at its ends."""

    def __init__(self, terminals: Container[str]) -> None:
        self._terminals = terminals

    def segment(
        self, texts: Sequence[str], *, sentence_per_line: bool = False
    ) -> list[Segmentation]:
        return [self._segment(text, sentence_per_line) for text in texts]

    def _segment(self, text: str, sentence_per_line: bool) -> Segmentation:
        spans = [span for chunk in _CHUNK.finditer(text) for span in self._words(chunk)]
        starts, ends = np.array(spans, np.int32).reshape(-1, 2).T
        breaks = [match.start() for match in regex.finditer("[\r\n]", text)] * sentence_per_line
        sentence_ends = np.unique(np.searchsorted(starts, [*breaks, len(text)]))
        return Segmentation(text, starts, ends, sentence_ends[sentence_ends > 0])

    def _words(self, chunk: regex.Match[str]) -> Iterator[tuple[int, int]]:
        word, (start, end) = chunk[0], chunk.span()
        first, last = start, end
        if terminal(word) not in self._terminals:
            opening, closing = _OPENING.match(word), _CLOSING.match(word)
            first = start + (opening.end() if opening else 0)
            last = max(first, start + closing.start()) if closing else end
        yield from ((at, at + 1) for at in range(start, first))
        if last > first:
            yield first, last
        yield from ((at, at + 1) for at in range(last, end))
