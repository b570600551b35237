"""A transformer as it is served: a base with one model's adapter merged in, in ONNX Runtime."""

from collections.abc import Iterator, Sequence

import numpy as np

from syntagma.core.algorithm import Dependencies
from syntagma.core.arrays import Floats, Ints
from syntagma.core.artifact import Artifact
from syntagma.core.work import Costed, checked
from syntagma.neural.transformer.adapters import ADAPTER, Adapter
from syntagma.neural.transformer.base import Base
from syntagma.neural.transformer.pieces import WordReading
from syntagma.neural.transformer.windows import CASE, ID, MARK, SEGMENT, Reading

_SECONDS_A_WEIGHT = 5e-12  # for each piece, on a fast core


class Runner(Costed):
    """Runs one window at a time, so that no result depends on its batch.

    Activations are rounded by their range in a call, and a batch would be no faster on one core.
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
        from syntagma.neural.transformer.graph import INPUT, compile_layers

        layers = layers or [base.config.layers]
        self.pieces = base.pieces
        self.width = len(layers) * base.config.hidden_size
        weights = sum(rows * columns for rows, columns in base.config.linear_layers().values())
        self.seconds_per_word = _SECONDS_A_WEIGHT * weights
        positions = base.config.positions
        self.window = min(window or (adapter.window if adapter else positions), positions)
        self._session, self._input = compile_layers(base, adapter, layers, exact=exact), INPUT
        self._words, self._positions = base.matrices["words"], base.matrices["positions"][:]
        self._small_tables = {
            SEGMENT: base.matrices["segments"][:],
            CASE: adapter.cases if adapter else base.matrices["cases"][:],
            **({MARK: adapter.marks} if adapter else {}),
        }
        base.release_pages()

    def run(self, reading: Reading) -> Iterator[Floats]:
        """The states [rows, width] of the reading's rows, in order, a window's worth at a time."""
        for window in checked(reading.windows(self.window)):
            yield self._run_window(window.rows)[window.kept]

    def mean(self, reading: Reading) -> Floats:
        """The mean state [width] of all the rows."""
        total = np.sum([states.sum(axis=0) for states in self.run(reading)], axis=0)
        mean: Floats = total / len(reading)
        return mean

    def first_pieces(self, sentence: WordReading) -> Iterator[Floats]:
        """The states [words, width] at each word's first piece, a window's worth at a time."""
        start = 0
        for states in self.run(sentence.reading):
            first, last = np.searchsorted(sentence.firsts, [start, start + len(states)])
            yield states[sentence.firsts[first:last] - start]
            start += len(states)

    def _run_window(self, rows: Ints) -> Floats:
        embeddings = self._words[rows[:, ID]]
        embeddings += self._positions[: len(rows)]
        for column, table in self._small_tables.items():
            embeddings += table[rows[:, column]]
        states: Floats = self._session.run({self._input: embeddings[None]})[0][0]
        return states


def load_runner(
    artifact: Artifact, dependencies: Dependencies, *, for_words: bool = False
) -> Runner:
    """The transformer of a model that carries an adapter, and names its base as `base`."""
    base: Base = dependencies["base"]
    layers = base.config.middle_and_last() if for_words else ()
    return Runner(base, Adapter(artifact.part(ADAPTER), base), layers=layers)
