"""Describes a word in its sentence by two vectors: its own state, and the mean of all states."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

import numpy as np

from syntagma.core.algorithm import Progress
from syntagma.core.arrays import Floats
from syntagma.core.work import batched
from syntagma.neural.transformer.base import Base
from syntagma.neural.transformer.runner import Runner
from syntagma.numeric.matrices import unit_rows
from syntagma.tasks.senses.marks import Occurrence
from syntagma.tasks.senses.targets import Context

WORD, SENTENCE = 0, 1

_WINDOW = 256  # pieces
_SENTENCES_AT_ONCE = 64

Spans = Sequence[tuple[int, int]]
"""The first and last word of each."""


class ContextVectors:
    def __init__(self, base: Base) -> None:
        self._runner = Runner(base, window=_WINDOW)
        self.width, self.seconds_per_word = self._runner.width, self._runner.seconds_per_word

    def of_spans(self, sentences: Iterable[tuple[Sequence[str], Spans]]) -> Iterator[Floats]:
        """For each sentence, [spans, 2, width]."""
        for batch in batched(sentences, _SENTENCES_AT_ONCE):
            readings = [self._runner.pieces.read_words(words) for words, _ in batch]
            runs = self._runner.run_each(own.reading for own in readings)
            for (_, spans), reading, windows in zip(batch, readings, runs, strict=True):
                states = np.concatenate([*windows])
                starts = [*reading.firsts.tolist(), reading.reading.text.stop]
                vectors = np.empty((len(spans), 2, self.width), np.float32)
                vectors[:, SENTENCE] = states.mean(axis=0)
                for vector, (first, last) in zip(vectors, spans, strict=True):
                    end = max(starts[last + 1], starts[first] + 1)
                    vector[WORD] = states[starts[first] : end].mean(axis=0)
                yield vectors

    def of_targets(self, contexts: Iterable[Context]) -> Iterator[Floats]:
        return self.of_spans(
            (words, [(own.first, own.last) for own in targets]) for words, targets in contexts
        )

    def of_occurrences(self, occurrences: Sequence[Occurrence], progress: Progress) -> Floats:
        """Float16 [occurrences, 2, width]. Neighbours that share a sentence share its reading."""
        groups = ([*own] for _, own in groupby(occurrences, lambda own: id(own.words)))
        sentences = ((own[0].words, [(one.first, one.last) for one in own]) for own in groups)
        vectors, done = np.empty((len(occurrences), 2, self.width), np.float16), 0
        for own in self.of_spans(sentences):
            vectors[done : done + len(own)] = own
            done += len(own)
            progress(done / len(occurrences), "reading the sentences")
        return vectors


def unit_vectors(vectors: Floats) -> Floats:
    """Each vector along the last axis at length 1."""
    return unit_rows(vectors.reshape(-1, vectors.shape[-1])).reshape(vectors.shape)
