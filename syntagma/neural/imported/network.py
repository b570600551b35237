"""A tokenizer and a graph: the part that imported encoders and classifiers share."""

import random
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from syntagma.core.algorithm import Progress
from syntagma.core.arrays import Floats
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError
from syntagma.core.work import checkpoint, count_words
from syntagma.neural.imported.reading import MAX_TOKENS, NetworkConfig, Reading, TextReader

__all__ = ["MAX_TOKENS", "Network", "NetworkConfig", "Reading"]

_TIMED_TOKENS = 64
_LONGEST_PROBE = 1024  # tokens; longer texts wait for the trial, which is capped


class Network:
    def __init__(self, artifact: Artifact, config: NetworkConfig) -> None:
        from syntagma.neural.imported.graph import Graph

        self.config = config
        self.reader = TextReader(artifact.array("tokenizer", np.uint8, (None,)).tobytes(), config)
        self._graph = Graph(artifact.array("graph", np.uint8, (None,)).tobytes())
        self.outputs = self._graph.outputs
        vocabulary = self.reader.tokenizer.get_vocab(with_added_tokens=False)
        self._last_id: int = max(vocabulary.values(), default=0)
        self._seconds_per_token = 0.0

    def read(self, text: str) -> Reading:
        return self.reader.read(text)

    def run(self, output: str, reading: Reading) -> Floats:
        checkpoint()
        return self._graph.run(output, reading.ids, reading.type_ids)

    def probe_long_text(self, output: str, progress: Progress) -> None:
        progress(0.8, f"running a text of {min(self.config.max_tokens, _LONGEST_PROBE):,} tokens")
        self.probe(output, _LONGEST_PROBE)

    def probe(self, output: str, tokens: int = 3) -> Floats:
        """Run on the tokenizer's last id, which fails if the graph has a smaller vocabulary."""
        length = min(tokens, self.config.max_tokens)
        return self._graph.run(output, [self._last_id] * length, [0] * length)

    def measure_speed(self, output: str) -> None:
        """Take half of the better of two runs, since too high a `cost` could refuse work."""
        length, times = min(_TIMED_TOKENS, self.config.max_tokens), []
        with suppress(InvalidArtifactError):  # it may still answer texts of other lengths
            for _ in range(2):
                started = time.thread_time()
                self.probe(output, length)
                times.append(time.thread_time() - started)
        self._seconds_per_token = min(times, default=0) / length / 2

    def cost(self, inputs: Sequence[Any]) -> float:
        """An input is a text, or a tuple of them."""
        texts = (text for item in inputs for text in ([item] if isinstance(item, str) else item))
        tokens = sum(min(count_words([text]), self.config.max_tokens) for text in texts)
        return tokens * self._seconds_per_token

    def exercise(
        self, output: str, answer: Callable[[Sequence[str]], object], progress: Progress
    ) -> None:
        """Do the heaviest work that a request can ask for. `answer` is the model's own method."""
        longest = self.config.max_tokens
        progress(0, f"running a text of {longest:,} tokens")
        self.probe(output, longest)

        progress(0.5, f"running a batch of texts of up to {longest:,} tokens")
        chance = random.Random(0)
        ids = [chance.randint(0, self._last_id) for _ in range(longest)]
        words = [self.reader.tokenizer.id_to_token(number) or "a" for number in ids]
        # Texts run one at a time, so a batch can add only what a graph keeps between lengths.
        lengths = [0, 1, 2, 3, *(longest // share for share in (64, 32, 16, 8)), longest, 1]
        answer([" ".join(words[:length]) for length in lengths])
