"""An imported transformer as an encoder, as sentence-transformers would run it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from syntagma.core.algorithm import Dependencies, Progress
from syntagma.core.arrays import Floats
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError
from syntagma.core.work import checked
from syntagma.neural.imported.network import Network, NetworkConfig
from syntagma.numeric.matrices import unit_rows
from syntagma.tasks.similarity.encoder import Encoder
from syntagma.tasks.similarity.pooling import Pooler, PoolerConfig, kept_dimensions

POOLED_OUTPUT = "sentence_embedding"
_TOKEN_OUTPUTS = ("token_embeddings", "last_hidden_state")


class EncoderConfig(PoolerConfig, NetworkConfig):
    """How a text is read, and how its states are pooled."""


class TransformerEncoder(Encoder):
    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        self._config = artifact.config(EncoderConfig)
        self.keeps_end = self._config.truncation_side == "left"
        self.network = Network(artifact, self._config)
        outputs = self.network.outputs
        usable = [name for name in (POOLED_OUTPUT, *_TOKEN_OUTPUTS) if name in outputs]
        if not outputs or (not usable and "logits" in outputs):
            raise InvalidArtifactError(
                "The graph gives logits, not vectors. Import it with task=classifier, or export "
                "it for the task feature-extraction."
            )
        self.output = (usable or outputs)[0]
        sample = self.network.probe(self.output)
        if sample.ndim not in (1, 2) or not sample.size:
            raise InvalidArtifactError(f"{self.output} is no vector for each token or text.")
        self.pools_itself = sample.ndim == 1

        self._pooler = None if self.pools_itself else Pooler(artifact, self._config, len(sample[0]))
        self._width = self._pooler.width if self._pooler else len(sample)
        self.dimensions = kept_dimensions(self._width, self._config)
        self._skipped = 0 if self._config.include_prompt else self.network.reader.prompt_length()
        self.network.measure_speed(self.output)

    def encode(self, texts: Sequence[str]) -> Floats:
        vectors = np.zeros((len(texts), self.dimensions))
        for text, vector in zip(texts, vectors, strict=True):
            if text.strip() and len((reading := self.network.read(text)).ids) > self._skipped:
                output = self.network.run(self.output, reading)
                pooled = self._pooler(output, self._skipped) if self._pooler else output
                if pooled.shape != (self._width,):
                    raise InvalidArtifactError("The graph's vectors vary in length with the text.")
                vector[:] = pooled[: self.dimensions]
        return unit_rows(vectors).astype(np.float32)

    def truncates(self, texts: Sequence[str]) -> list[bool]:
        return [self.network.read(text).is_cut for text in checked(texts)]

    def cost(self, inputs: Sequence[Any]) -> float:
        return self.network.cost(inputs)

    def exercise(self, progress: Progress) -> None:
        self.network.exercise(self.output, self.encode, progress)
