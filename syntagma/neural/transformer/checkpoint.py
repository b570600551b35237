"""Reads a BERT checkpoint in Hugging Face's layout as a base."""

import json
from pathlib import Path

import numpy as np
import safetensors.numpy

from syntagma.core.artifact import Artifact
from syntagma.neural.transformer.base import base_artifact
from syntagma.neural.transformer.config import CASES, TransformerConfig

_EMBEDDINGS = {
    "words": "word_embeddings",
    "positions": "position_embeddings",
    "segments": "token_type_embeddings",
}
_LAYER_PARTS = {
    "attention_in": ("attention.self.query", "attention.self.key", "attention.self.value"),
    "attention_out": ("attention.output.dense",),
    "attention_norm": ("attention.output.LayerNorm",),
    "expand": ("intermediate.dense",),
    "contract": ("output.dense",),
    "output_norm": ("output.LayerNorm",),
}


def read_checkpoint(folder: Path) -> Artifact:
    """The weights are kept exactly."""
    stated = json.loads((folder / "config.json").read_bytes())
    config = TransformerConfig(
        vocabulary_size=stated["vocab_size"],
        hidden_size=stated["hidden_size"],
        intermediate_size=stated["intermediate_size"],
        layers=stated["num_hidden_layers"],
        heads=stated["num_attention_heads"],
        positions=stated["max_position_embeddings"],
        segment_types=stated["type_vocab_size"],
        norm_epsilon=stated["layer_norm_eps"],
    )
    theirs = safetensors.numpy.load_file(folder / "model.safetensors")
    weights = {
        f"{ours}.weight": theirs[f"embeddings.{name}.weight"] for ours, name in _EMBEDDINGS.items()
    }
    weights["cases.weight"] = np.zeros((CASES, config.hidden_size), np.float32)
    for kind in ("weight", "bias"):
        weights[f"embedding_norm.{kind}"] = theirs[f"embeddings.LayerNorm.{kind}"]
        for layer in range(config.layers):
            for ours, names in _LAYER_PARTS.items():
                parts = [theirs[f"encoder.layer.{layer}.{name}.{kind}"] for name in names]
                weights[f"layers.{layer}.{ours}.{kind}"] = np.concatenate(parts)
    return base_artifact(config, (folder / "tokenizer.json").read_bytes(), weights, exact=True)
