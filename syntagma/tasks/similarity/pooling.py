"""From a transformer's states to one vector, as the modules of sentence-transformers do it."""

from collections.abc import Callable
from typing import Literal, NamedTuple, get_args

import numpy as np
from pydantic import BaseModel, Field

from syntagma.core.arrays import Floats
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError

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


class PoolerConfig(BaseModel):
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


class Pooler:
    """Pools the states, and then applies any Dense layers."""

    def __init__(self, artifact: Artifact, config: PoolerConfig, token_width: int) -> None:
        self._modes = config.pooling
        self.width = token_width * len(config.pooling)
        self._layers: list[_Dense] = []
        for index in range(len(config.dense)):
            self._layers.append(self._read_layer(artifact, config, index))
            self.width = len(self._layers[-1].weight)

    def __call__(self, states: Floats, skipped: int) -> Floats:
        """From [tokens, width] to a vector, without the first `skipped` tokens."""
        tokens, places = states[skipped:], np.arange(skipped, len(states)) + 1
        parts = [
            np.average(tokens, 0, places) if mode == "weightedmean" else _POOLS[mode](tokens)
            for mode in self._modes
        ]
        vector = np.concatenate(parts)
        for layer in self._layers:
            vector = layer.apply(vector)
        return vector

    def _read_layer(self, artifact: Artifact, config: PoolerConfig, index: int) -> _Dense:
        weight = artifact.array(f"dense{index}.weight", np.float32, (None, self.width))
        bias = artifact.array(f"dense{index}.bias", np.float32, (len(weight),))
        is_residual, projection = index in config.residual_layers, None
        if is_residual and len(weight) != self.width:
            projection = artifact.bounded(f"dense{index}.residual", np.float32, weight.shape, 1e6)
        if not ((np.abs(weight) < 1e6).all() and (np.abs(bias) < 1e6).all()):
            raise InvalidArtifactError(f"Dense layer {index} holds a value past 1e6.")
        return _Dense(weight, bias, config.dense[index], is_residual, projection)


def kept_dimensions(width: int, config: PoolerConfig) -> int:
    dimensions = min(width, config.truncate_dim or width)
    if not 1 <= dimensions <= _MAX_DIMENSIONS:
        raise InvalidArtifactError(
            f"The vectors have {dimensions:,} dimensions, not 1 to {_MAX_DIMENSIONS:,}."
        )
    return dimensions
