"""The word encoder as it is served. A model adds its heads to `graph`, and compiles them."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain

import numpy as np

from syntagma.core.arrays import Array, Floats
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError
from syntagma.core.work import checked
from syntagma.neural.bilstm.word_features import INPUT_LIMIT, INPUT_SIZE
from syntagma.neural.bilstm.word_inputs import WordInputs
from syntagma.neural.graph import PINS, UNIT_STEPS, Graph, Quantized, Session
from syntagma.neural.subwords import SubwordVectors
from syntagma.neural.weights import read_weights

_BATCH_WORDS = 512  # padding included; a larger batch falls out of the processor's cache
_LEAST_LENGTH_SHARE = 0.75  # of a batch's longest sentence

Inputs = Callable[[Sequence[Sequence[str]]], Array]
"""From sentences to a row for each of their words, as `WordInputs` gives it."""


class WordEncoder:
    def __init__(
        self, artifact: Artifact, pretrained: SubwordVectors | None, inputs: Inputs | None = None
    ) -> None:
        """`inputs` takes the place of the vectors that the artifact gives each word alone."""
        self.graph = graph = Graph()
        self._word_inputs = inputs or _each_alone(WordInputs(artifact, pretrained))
        self._units = units = read_weights(
            artifact, "encoder.lstm0.recurrent", 2, None, None
        ).shape[1]
        self.state_size = 2 * units

        self._inputs = _unit(graph.input("words", np.uint8, [None, INPUT_SIZE + len(PINS)]))
        word_in_slot = graph.input("word_in_slot", np.int64, [None, None])
        lengths = graph.input("lengths", np.int32, [None])
        values = graph.dequantize(_unit(graph.node("Gather", self._inputs.name, word_in_slot)))
        for number, name in enumerate(_layer_names(artifact)):
            size = self.state_size if number else INPUT_SIZE
            weight = read_weights(artifact, f"{name}.input", 2, size, 4 * units)
            values = graph.bilstm(
                values,
                lengths,
                self._from_states(weight) if number else _from_inputs(weight),
                read_weights(artifact, f"{name}.recurrent", 2, units, 4 * units),
                read_weights(artifact, f"{name}.bias", 2, 4 * units),
            )
        slots = graph.node(
            "Flatten", graph.quantize(values, 1 / UNIT_STEPS, UNIT_STEPS).name, axis=2
        )
        slot_of_word = graph.input("slot_of_word", np.int64, [None])
        self._states = _unit(graph.node("Gather", slots, slot_of_word))

    def linear(self, weight: Floats, bias: Floats) -> str:
        """Add a layer over each word's state: `weight` is [state_size, outputs].

        With INPUT_SIZE further rows, the layer also reads the word's input vector.
        """
        rows = self._from_states(weight[: self.state_size])
        if len(weight) == self.state_size:
            return self.graph.linear(self._states, rows, bias)
        both = _unit(self.graph.node("Concat", self._states.name, self._inputs.name, axis=1))
        rows = np.concatenate([rows, _from_inputs(weight[self.state_size :])])
        return self.graph.linear(both, rows, bias)

    def run(
        self, session: Session, sentences: Sequence[Sequence[str]]
    ) -> Iterator[tuple[list[int], list[Array]]]:
        """For each batch, the indexes of its sentences, and outputs with a row for each word.

        No sentence may be empty.
        """
        for batch in checked(_batches([len(words) for words in sentences])):
            chosen = [sentences[index] for index in batch]
            lengths = np.array([len(words) for words in chosen], np.int32)
            sentence, position = np.nonzero(np.arange(lengths[0]) < lengths[:, None])
            word_in_slot = np.zeros((lengths[0], len(batch)), np.int64)
            word_in_slot[position, sentence] = np.arange(len(position))
            inputs = {
                "words": self._word_inputs(chosen),
                "word_in_slot": word_in_slot,
                "slot_of_word": position * len(batch) + sentence,
                "lengths": lengths,
            }
            yield batch, session.run(inputs)

    def _from_states(self, weight: Floats) -> Floats:
        """Add rows of zeros for the pins that follow each direction's units."""
        return np.insert(weight, np.repeat([self._units, 2 * self._units], len(PINS)), 0, axis=-2)


def _each_alone(word_inputs: WordInputs) -> Inputs:
    return lambda sentences: word_inputs(list(chain.from_iterable(sentences)))


def _from_inputs(weight: Floats) -> Floats:
    return np.insert(weight * INPUT_LIMIT, [INPUT_SIZE] * len(PINS), 0, axis=-2)


def _unit(name: str) -> Quantized:
    return Quantized(name, 1 / UNIT_STEPS, UNIT_STEPS)


def _layer_names(artifact: Artifact) -> list[str]:
    names: list[str] = []
    while f"encoder.lstm{len(names)}.input" in artifact:
        names.append(f"encoder.lstm{len(names)}")
    if not names:
        raise InvalidArtifactError("The model has no array 'encoder.lstm0.input'.")
    return names


def _batches(lengths: Sequence[int]) -> Iterator[list[int]]:
    """Sentences of like length, the longest of each batch first."""
    batch: list[int] = []
    for index in sorted(range(len(lengths)), key=lengths.__getitem__, reverse=True):
        longest = lengths[batch[0]] if batch else 0
        if len(batch) * longest >= _BATCH_WORDS or lengths[index] < _LEAST_LENGTH_SHARE * longest:
            yield batch
            batch = []
        batch.append(index)
    if batch:
        yield batch
