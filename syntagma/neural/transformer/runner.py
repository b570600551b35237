"""A transformer as it is served: a base with one model's adapter merged in, in ONNX Runtime."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from operator import itemgetter

import numpy as np

from syntagma.core.algorithm import Dependencies
from syntagma.core.arrays import Floats, Ints
from syntagma.core.artifact import Artifact
from syntagma.core.work import Costed, batched, checked
from syntagma.neural.transformer.adapters import ADAPTER, Adapter
from syntagma.neural.transformer.base import Base
from syntagma.neural.transformer.pieces import WordReading
from syntagma.neural.transformer.windows import CASE, ID, MARK, SEGMENT, Reading

_SECONDS_A_WEIGHT = 5e-12  # for each piece, on a fast core
_GROUP_ROWS = 512


class Runner(Costed):
    """Gives each call one window, so that no result depends on its batch.

    Activations are rounded by their range in a call, so windows cannot share one.
    A short window spends much of its time waiting for weights to come from memory. So a group of
    windows goes through each layer in turn, while its weights are in the cache.
    """

    def __init__(
        self,
        base: Base,
        adapter: Adapter | None = None,
        *,
        layers: Sequence[int] = (),
        window: int | None = None,
        exact: bool = False,
    ) -> None:
        """It gives the states of `layers` side by side, or else of the last. `exact` is float32."""
        from syntagma.neural.transformer.graph import INPUT, compile_layer

        layers = layers or [base.config.layers]
        self.pieces = base.pieces
        self.width = len(layers) * base.config.hidden_size
        weights = sum(rows * columns for rows, columns in base.config.linear_layers().values())
        self.seconds_per_word = _SECONDS_A_WEIGHT * weights
        positions = base.config.positions
        self.window = min(window or (adapter.window if adapter else positions), positions)
        self._layers, self._input = layers, INPUT
        self._sessions = [
            compile_layer(base, adapter, layer, exact=exact) for layer in range(max(layers))
        ]
        self._words, self._positions = base.matrices["words"], base.matrices["positions"][:]
        self._small_tables = {
            SEGMENT: base.matrices["segments"][:],
            CASE: adapter.cases if adapter else base.matrices["cases"][:],
            **({MARK: adapter.marks} if adapter else {}),
        }
        base.release_pages()

    def run(self, reading: Reading) -> Iterator[Floats]:
        """The states [rows, width] of the reading's rows, in order, a window's worth at a time."""
        return (states for _, states in self._run_windows([reading]))

    def run_each(self, readings: Iterable[Reading]) -> Iterator[Iterator[Floats]]:
        """What `run` gives for each reading, but faster. Finish one before taking the next."""
        for _, own in groupby(self._run_windows(readings), itemgetter(0)):
            yield (states for _, states in own)

    def mean(self, reading: Reading) -> Floats:
        """The mean state [width] of all the rows."""
        return next(self.means([reading]))

    def means(self, readings: Iterable[Reading]) -> Iterator[Floats]:
        for windows in self.run_each(readings):
            sums, counts = zip(*((own.sum(axis=0), len(own)) for own in windows), strict=True)
            yield np.sum(sums, axis=0) / sum(counts)

    def first_pieces(self, sentence: WordReading) -> Iterator[Floats]:
        """The states [words, width] at each word's first piece, a window's worth at a time."""
        return _at_first_pieces(sentence, self.run(sentence.reading))

    def first_pieces_of_each(self, sentences: Sequence[WordReading]) -> Iterator[Iterator[Floats]]:
        windows = self.run_each(sentence.reading for sentence in sentences)
        return map(_at_first_pieces, sentences, windows)

    def _run_windows(self, readings: Iterable[Reading]) -> Iterator[tuple[int, Floats]]:
        """Each window's kept states, with the number of its reading."""
        windows = (
            (number, window)
            for number, reading in enumerate(readings)
            for window in reading.windows(self.window)
        )
        for group in batched(windows, _GROUP_ROWS, lambda own: len(own[1].rows)):
            states = [self._embed(window.rows) for _, window in group]
            by_layer = []
            for session in self._sessions:
                states = [session.run({self._input: own})[0] for own in checked(states)]
                by_layer.append(states)
            for index, (number, window) in enumerate(group):
                chosen = [by_layer[layer - 1][index][0, window.kept] for layer in self._layers]
                yield number, np.concatenate(chosen, axis=1)

    def _embed(self, rows: Ints) -> Floats:
        embeddings = self._words[rows[:, ID]]
        embeddings += self._positions[: len(rows)]
        for column, table in self._small_tables.items():
            embeddings += table[rows[:, column]]
        return embeddings[None]


def _at_first_pieces(sentence: WordReading, windows: Iterable[Floats]) -> Iterator[Floats]:
    start = 0
    for states in windows:
        first, last = np.searchsorted(sentence.firsts, [start, start + len(states)])
        yield states[sentence.firsts[first:last] - start]
        start += len(states)


def load_runner(
    artifact: Artifact, dependencies: Dependencies, *, for_words: bool = False
) -> Runner:
    """The transformer of a model that carries an adapter, and names its base as `base`."""
    base: Base = dependencies["base"]
    layers = base.config.middle_and_last() if for_words else ()
    return Runner(base, Adapter(artifact.part(ADAPTER), base), layers=layers)
