"""An imported encoder, as sentence-transformers runs it."""

from collections.abc import Sequence

import numpy as np
from pydantic import Field

from syntagma.core.algorithm import Dependencies
from syntagma.core.arrays import Floats
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError
from syntagma.neural.transformer.windows import ID, Reading
from syntagma.numeric.matrices import unit_rows
from syntagma.tasks.huggingface.body import load_body
from syntagma.tasks.similarity.encoder import Encoder
from syntagma.tasks.similarity.pooling import Pooler, PoolerConfig, kept_dimensions


class CheckpointEncoderConfig(PoolerConfig):
    """A prompt is stored as ids up to its last special token, which no text could spell."""

    prompt: str = Field(max_length=2000)  # the rest of it
    skipped: int = Field(ge=0)  # rows at the start of each window that are not pooled


class CheckpointEncoder(Encoder):
    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        config = artifact.config(CheckpointEncoderConfig)
        base, self._runner = load_body(artifact)
        self.seconds_per_word = self._runner.seconds_per_word
        self._pooler = Pooler(artifact, config, self._runner.width)
        self.dimensions = kept_dimensions(self._pooler.width, config)
        self._prompt, self._skipped = config.prompt, config.skipped
        vocabulary = range(base.config.vocabulary_size)
        self._prompt_ids = artifact.array("prompt_ids", np.int64, (None,), within=vocabulary)
        prompt = self._runner.pieces.read(config.prompt)
        self._prompt_pieces = len(prompt.offsets)
        if len(prompt) + len(self._prompt_ids) >= self._runner.window:
            raise InvalidArtifactError(
                f"The prompt and the special tokens leave no room for text in a window of "
                f"{self._runner.window} pieces."
            )

    def encode(self, texts: Sequence[str]) -> Floats:
        """A long text gets the mean of its windows' vectors."""
        vectors = np.zeros((len(texts), self.dimensions))
        for text, vector in zip(texts, vectors, strict=True):
            for part in self._read(text).parts(self._runner.window) if text.strip() else ():
                if len(part) > self._skipped:
                    states = next(self._runner.run(part))
                    vector += self._pooler(states, self._skipped)[: self.dimensions]
        return unit_rows(vectors).astype(np.float32)

    def _read(self, text: str) -> Reading:
        """The prompt joins the head, so that every window begins with it."""
        reading = self._runner.pieces.read(self._prompt + text)
        ends = reading.offsets[: self._prompt_pieces, 1]
        prompted = int(np.count_nonzero(ends <= len(self._prompt)))
        lead = np.zeros((len(self._prompt_ids), reading.rows.shape[1]), np.int64)
        lead[:, ID] = self._prompt_ids
        rows = np.insert(reading.rows, reading.head, lead, axis=0)
        head = reading.head + len(lead) + prompted
        return Reading(rows, head, reading.tail, reading.offsets[prompted:])
