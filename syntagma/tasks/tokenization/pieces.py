"""Tokenizers that cut runs of characters into pieces, within another tokenizer's sentences."""

import re
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field

from syntagma.core.algorithm import ModelRef, Params, Task
from syntagma.core.work import checked
from syntagma.text.graphemes import skeleton
from syntagma.text.normalize import normalize
from syntagma.text.plain_segmentation import segment_plainly
from syntagma.text.segmentation import Segmentation, Tokenizer


class PieceParams(Params):
    splitter: Annotated[str, ModelRef(Task.TOKENIZER)] = Field(
        "en-tokenizer", description="The tokenizer that finds the sentences."
    )


def find_runs(text: str, pattern: re.Pattern[str]) -> Iterator[tuple[int, int]]:
    """The spans of a pattern's matches, each taking in whole grapheme clusters."""
    bases = skeleton(text)
    spans = (match.span() for match in pattern.finditer(bases.text))
    if bases.positions is None:
        return spans
    positions = bases.positions.tolist()
    return ((positions[start], positions[end]) for start, end in spans)


def clusters(run: str) -> tuple[list[str], Sequence[int]]:
    """A run's normalised grapheme clusters, and the positions of their edges."""
    if run.isascii():
        return list(run), range(len(run) + 1)
    bases = skeleton(run)
    edges = bases.original(np.arange(len(bases.text) + 1)).tolist()
    return [normalize(run[start:end]) for start, end in pairwise(edges)], edges


class PieceTokenizer(Tokenizer):
    run_pattern: ClassVar[re.Pattern[str]]  # its matches cover all but white space

    def __init__(self, splitter: Tokenizer) -> None:
        self._splitter = splitter

    @abstractmethod
    def cut(self, symbols: list[str]) -> list[int]:
        """The index of the first symbol of each piece of one run."""

    def segment(
        self, texts: Sequence[str], *, sentence_per_line: bool = False
    ) -> list[Segmentation]:
        if self.reads_plainly:
            return segment_plainly(self._segment_all, texts, sentence_per_line)
        return self._segment_all(texts, sentence_per_line)

    def _segment_all(self, texts: Sequence[str], sentence_per_line: bool) -> list[Segmentation]:
        piece_edges = cache(self._piece_edges)  # lasts for this call only
        results = []
        for outline in self._splitter.segment(texts, sentence_per_line=sentence_per_line):
            outline = outline.with_markup()
            spans: list[tuple[int, int]] = []
            sentence_ends = []
            for words in checked(outline.sentences()):
                origin = int(outline.starts[words[0]])
                sentence = outline.text[origin : outline.ends[words[-1]]]
                for start, end in find_runs(sentence, self.run_pattern):
                    edges = piece_edges(sentence[start:end])
                    spans += pairwise([origin + start + edge for edge in edges])
                sentence_ends.append(len(spans))
            starts, ends = np.array(spans, np.int32).reshape(-1, 2).T
            results.append(
                Segmentation(outline.text, starts, ends, np.array(sentence_ends, np.int32))
            )
        return results

    def _piece_edges(self, run: str) -> list[int]:
        symbols, edges = clusters(run)
        return [*(edges[first] for first in self.cut(symbols)), len(run)]
