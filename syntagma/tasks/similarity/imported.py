"""An imported transformer as an encoder, as sentence-transformers would run it."""

from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple, get_args

import numpy as np
from pydantic import Field

from syntagma.core.algorithm import Dependencies, Progress
from syntagma.core.arrays import Floats
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError
from syntagma.core.work import checked
from syntagma.neural.imported.network import Network, NetworkConfig
from syntagma.numeric.matrices import unit_rows
from syntagma.tasks.similarity.encoder import Encoder

POOLED_OUTPUT = "sentence_embedding"
_TOKEN_OUTPUTS = ("token_embeddings", "last_hidden_state")
_MAX_DIMENSIONS = 8192

Pooling = Literal["cls", "max", "mean", "mean_sqrt_len_tokens", "weightedmean", "lasttoken"]
Activation = Literal["Identity", "Tanh"]

# From [tokens, width] to [width]. A weighted mean also depends on where the tokens stand.
_POOLS: dict[Pooling, Callable[[Floats], Floats]] = {
    "cls": lambda tokens: tokens[0],
    "max": lambda tokens: tokens.max(axis=0),
    "mean": lambda tokens: tokens.mean(axis=0),
    "mean_sqrt_len_tokens": lambda tokens: tokens.sum(axis=0) / len(tokens) ** 0.5,
    "lasttoken": lambda tokens: tokens[-1],
}


class EncoderConfig(NetworkConfig):
    pooling: tuple[Pooling, ...] = Field(
        min_length=1, max_length=len(get_args(Pooling))
    )  # side by side
    dense: tuple[Activation, ...] = Field((), max_length=8)  # layers after pooling
    residual_layers: tuple[int, ...] = Field((), max_length=8)  # those that add their input
    include_prompt: bool = True  # in pooling
    truncate_dim: int | None = Field(None, ge=1)  # keep only the first dimensions


class _Dense(NamedTuple):
    weight: Floats
    bias: Floats
    activation: Activation
    is_residual: bool
    projection: Floats | None  # of the residual, if the layer changes the width

    def apply(self, vector: Floats) -> Floats:
        result: Floats = self.weight @ vector + self.bias
        if self.activation == "Tanh":
            result = np.tanh(result)
        if self.is_residual:
            result += vector if self.projection is None else self.projection @ vector
        return result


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

        self._layers: list[_Dense] = []
        self.dimensions = len(sample if self.pools_itself else self._pool(sample, 0))
        for index in range(0 if self.pools_itself else len(self._config.dense)):
            self._layers.append(self._read_layer(artifact, index))
            self.dimensions = len(self._layers[-1].weight)
        self._width = self.dimensions
        self.dimensions = min(self._width, self._config.truncate_dim or self._width)
        self._skipped = 0 if self._config.include_prompt else self.network.reader.prompt_length()
        if not 1 <= self.dimensions <= _MAX_DIMENSIONS:
            raise InvalidArtifactError(
                f"The vectors have {self.dimensions:,} dimensions, not 1 to {_MAX_DIMENSIONS:,}."
            )
        self.network.measure_speed(self.output)

    def encode(self, texts: Sequence[str]) -> Floats:
        vectors = np.zeros((len(texts), self.dimensions))
        for text, vector in zip(texts, vectors, strict=True):
            if text.strip() and len((reading := self.network.read(text)).ids) > self._skipped:
                pooled = self._pooled(self.network.run(self.output, reading))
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

    def _read_layer(self, artifact: Artifact, index: int) -> _Dense:
        weight = artifact.array(f"dense{index}.weight", np.float32, (None, self.dimensions))
        bias = artifact.array(f"dense{index}.bias", np.float32, (len(weight),))
        is_residual, projection = index in self._config.residual_layers, None
        if is_residual and len(weight) != self.dimensions:
            projection = artifact.bounded(f"dense{index}.residual", np.float32, weight.shape, 1e6)
        if not ((np.abs(weight) < 1e6).all() and (np.abs(bias) < 1e6).all()):
            raise InvalidArtifactError(f"Dense layer {index} holds a value past 1e6.")
        return _Dense(weight, bias, self._config.dense[index], is_residual, projection)

    def _pooled(self, output: Floats) -> Floats:
        if self.pools_itself:
            return output
        vector = self._pool(output, self._skipped)
        for layer in self._layers:
            vector = layer.apply(vector)
        return vector

    def _pool(self, output: Floats, skipped: int) -> Floats:
        tokens, places = output[skipped:], np.arange(skipped, len(output)) + 1
        parts = [
            np.average(tokens, 0, places) if mode == "weightedmean" else _POOLS[mode](tokens)
            for mode in self._config.pooling
        ]
        return np.concatenate(parts)
