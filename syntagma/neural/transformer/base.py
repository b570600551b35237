"""A base: a transformer's tokenizer and weights, on which other models stand."""

from collections.abc import Mapping

import numpy as np

from syntagma.core.arrays import Array, Floats
from syntagma.core.artifact import Artifact
from syntagma.neural.transformer.config import TransformerConfig
from syntagma.neural.transformer.matrices import WEIGHT_LIMIT, StoredMatrix, matrix_arrays
from syntagma.neural.transformer.pieces import Pieces


class Base:
    """Holds no copy of the weights: it reads them from the artifact's mapped file."""

    def __init__(self, artifact: Artifact) -> None:
        self.config = config = artifact.config(TransformerConfig)
        self.tokenizer_json = artifact.array("tokenizer", np.uint8, (None,)).data
        self.pieces = Pieces(bytes(self.tokenizer_json), config)
        self.release_pages = artifact.release_pages

        hidden, linear = config.hidden_size, config.linear_layers()
        shapes = {name: (rows, hidden) for name, rows in config.embeddings().items()} | linear
        self.matrices = {
            name: StoredMatrix.read(artifact, f"{name}.weight", *shape)
            for name, shape in shapes.items()
        }
        sizes = {f"{name}.bias": outputs for name, (outputs, _) in linear.items()}
        sizes |= {
            f"{name}.{part}": hidden for name in config.norms() for part in ("weight", "bias")
        }
        self.vectors = {
            name: artifact.bounded(name, np.float32, (size,), WEIGHT_LIMIT)
            for name, size in sizes.items()
        }


def base_artifact(
    config: TransformerConfig,
    tokenizer_json: bytes,
    weights: Mapping[str, Floats],
    *,
    exact: bool = False,
) -> Artifact:
    """`weights` are named as in `config`, each with ".weight" or ".bias".

    Matrices are rounded to eight bits, a quarter of their size, unless `exact`.
    """
    arrays: dict[str, Array] = {"tokenizer": np.frombuffer(tokenizer_json, np.uint8)}
    for name, weight in weights.items():
        arrays |= matrix_arrays(name, weight, exact=exact or weight.ndim == 1)
    return Artifact(config, arrays)
