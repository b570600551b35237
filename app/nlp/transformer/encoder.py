"""An imported transformer as an encoder, as sentence-transformers would run it."""

from collections.abc import Callable, Sequence
from typing import Literal

import numpy as np
from pydantic import Field

from app.errors import InvalidArtifactError
from app.nlp.algorithm import Dependencies
from app.nlp.arrays import Floats, unit_rows
from app.nlp.artifact import Artifact
from app.nlp.similarity.encoder import Encoder
from app.nlp.transformer.network import Network, NetworkConfig

POOLED_OUTPUT = "sentence_embedding"
_TOKEN_OUTPUTS = ("token_embeddings", "last_hidden_state")
_MAX_DIMENSIONS = 8192

Pooling = Literal["cls", "max", "mean", "mean_sqrt_len_tokens", "weightedmean", "lasttoken"]
Activation = Literal["Identity", "Tanh"]

# From [tokens, width] to [width].
_POOLS: dict[Pooling, Callable[[Floats], Floats]] = {
    "cls": lambda tokens: tokens[0],
    "max": lambda tokens: tokens.max(axis=0),
    "mean": lambda tokens: tokens.mean(axis=0),
    "mean_sqrt_len_tokens": lambda tokens: tokens.sum(axis=0) / len(tokens) ** 0.5,
    "weightedmean": lambda tokens: np.average(tokens, 0, np.arange(1, len(tokens) + 1)),
    "lasttoken": lambda tokens: tokens[-1],
}


class EncoderConfig(NetworkConfig):
    pooling: tuple[Pooling, ...] = Field(min_length=1, max_length=len(_POOLS))  # side by side
    dense: tuple[Activation, ...] = Field((), max_length=8)  # layers after pooling


class TransformerEncoder(Encoder):
    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        self._config = artifact.config(EncoderConfig)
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

        self._layers: list[tuple[Floats, Floats, Activation]] = []
        self.dimensions = len(self._pooled(sample))
        for index, activation in enumerate(() if self.pools_itself else self._config.dense):
            weight = artifact.array(f"dense{index}.weight", np.float32, (None, self.dimensions))
            self.dimensions = len(weight)
            bias = artifact.array(f"dense{index}.bias", np.float32, (self.dimensions,))
            if not ((np.abs(weight) < 1e6).all() and (np.abs(bias) < 1e6).all()):
                raise InvalidArtifactError(f"Dense layer {index} holds a value past 1e6.")
            self._layers.append((weight, bias, activation))
        if not 1 <= self.dimensions <= _MAX_DIMENSIONS:
            raise InvalidArtifactError(
                f"The vectors have {self.dimensions:,} dimensions, not 1 to {_MAX_DIMENSIONS:,}."
            )

    def encode(self, texts: Sequence[str]) -> Floats:
        vectors = np.zeros((len(texts), self.dimensions))
        for text, vector in zip(texts, vectors, strict=True):
            if text.strip() and (reading := self.network.read(text)).ids:
                pooled = self._pooled(self.network.run(self.output, reading))
                if pooled.shape != vector.shape:
                    raise InvalidArtifactError("The graph's vectors vary in length with the text.")
                vector[:] = pooled
        return unit_rows(vectors).astype(np.float32)

    def truncates(self, texts: Sequence[str]) -> list[bool]:
        return [self.network.read(text).is_cut for text in texts]

    def _pooled(self, output: Floats) -> Floats:
        if self.pools_itself:
            return output
        vector = np.concatenate([_POOLS[mode](output) for mode in self._config.pooling])
        for weight, bias, activation in self._layers:
            vector = weight @ vector + bias
            vector = np.tanh(vector) if activation == "Tanh" else vector
        return vector
