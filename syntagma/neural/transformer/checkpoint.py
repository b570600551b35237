"""Reads a checkpoint of the BERT family, in Hugging Face's layout, as a base's weights."""

from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BaseModel, Field, ValidationError

from syntagma.core.arrays import Floats
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidInputError
from syntagma.neural.transformer.base import base_artifact
from syntagma.neural.transformer.config import CASES, MAX_POSITIONS, Activation, TransformerConfig
from syntagma.neural.transformer.tensors import Tensors

_MODEL_TYPES = ("bert", "roberta", "xlm-roberta", "camembert")
_ACTIVATIONS: dict[str, Activation] = {
    "gelu": "gelu",
    "gelu_python": "gelu",
    "gelu_new": "gelu_tanh",
    "gelu_fast": "gelu_tanh",
    "gelu_accurate": "gelu_tanh",
    "gelu_pytorch_tanh": "gelu_tanh",
    "gelu_python_tanh": "gelu_tanh",
    "relu": "relu",
}
_MOST_LAYER_WEIGHTS = 500_000_000  # as float32, they must fit an ONNX graph's 2 GiB
_WORD_TABLE = "embeddings.word_embeddings.weight"
_LAYER_PARTS = {
    "attention_in": ("attention.self.query", "attention.self.key", "attention.self.value"),
    "attention_out": ("attention.output.dense",),
    "attention_norm": ("attention.output.LayerNorm",),
    "expand": ("intermediate.dense",),
    "contract": ("output.dense",),
    "output_norm": ("output.LayerNorm",),
}
_SIZE_SETTINGS = {
    "vocabulary_size": "vocab_size",
    "hidden_size": "hidden_size",
    "intermediate_size": "intermediate_size",
    "layers": "num_hidden_layers",
    "heads": "num_attention_heads",
    "positions": "max_position_embeddings",
    "segment_types": "type_vocab_size",
    "norm_epsilon": "layer_norm_eps",
}
_USE_ONNX = "Export it to ONNX, and import that with format=onnx."


class Architecture(BaseModel):
    """What config.json says about the kind of model. Other kinds give sizes in other forms."""

    model_type: str | None = None
    architectures: list[str] | None = None
    position_embedding_type: str | None = None
    is_decoder: bool = False
    auto_map: dict[str, Any] | None = None

    def family(self) -> str:
        """The model type, which is one that is supported."""
        # Checkpoints from before 2020 name only their class.
        named = "".join(self.architectures or ()).lower().replace("xlmroberta", "xlm-roberta")
        family = self.model_type or named.partition("for")[0].removesuffix("model")
        if family not in _MODEL_TYPES:
            stated = f"the model_type {family!r:.60}" if family else "no model_type"
            fault = f"has {stated}, and not one of: {', '.join(_MODEL_TYPES)}"
        elif self.auto_map:
            fault = "names code of the model's own (auto_map), which is never run"
        elif self.position_embedding_type not in (None, "absolute"):
            fault = f"has {self.position_embedding_type!r:.60} positions, and not absolute ones"
        elif self.is_decoder:
            fault = "describes a decoder (is_decoder)"
        else:
            return family
        raise InvalidInputError(
            f"file: config.json {fault}. {_USE_ONNX}", code="unsupported_architecture"
        )

    def is_for(self, *heads: str) -> bool:
        return any(name.endswith(heads) for name in self.architectures or ())


class CheckpointSettings(Architecture):
    """config.json, with the defaults of transformers."""

    vocab_size: int | None = None
    hidden_size: int = 768
    intermediate_size: int = 3072
    num_hidden_layers: int = 12
    num_attention_heads: int = 12
    max_position_embeddings: int = 512
    type_vocab_size: int = 2
    layer_norm_eps: float = 1e-12
    hidden_act: str = "gelu"
    pad_token_id: int | None = Field(None, ge=-1)

    def first_position(self) -> int:
        """RoBERTa counts positions from after its padding index."""
        if self.family() == "bert":
            return 0
        return 2 if self.pad_token_id is None else self.pad_token_id + 1

    def config(self) -> TransformerConfig:
        if self.hidden_act not in _ACTIVATIONS:
            raise InvalidInputError(
                f"file: config.json has the hidden_act {self.hidden_act!r:.60}, and not one of: "
                f"{', '.join(_ACTIVATIONS)}. {_USE_ONNX}",
                code="unsupported_architecture",
            )
        sizes = {ours: getattr(self, theirs) for ours, theirs in _SIZE_SETTINGS.items()}
        sizes["positions"] = min(sizes["positions"] - self.first_position(), MAX_POSITIONS)
        if self.vocab_size is None:
            sizes["vocabulary_size"] = 50265 if self.family() == "roberta" else 30522
        try:
            config = TransformerConfig(**sizes, activation=_ACTIVATIONS[self.hidden_act])
        except ValidationError as error:
            fault = error.errors()[0]
            setting = _SIZE_SETTINGS[str(fault["loc"][0] if fault["loc"] else "heads")]
            raise InvalidInputError(f"file: config.json {setting}: {fault['msg']}.") from None
        count = sum(outputs * inputs for outputs, inputs in config.linear_layers().values())
        if count > _MOST_LAYER_WEIGHTS:
            raise InvalidInputError(
                f"file: the model's layers have {count:,} weights, and the limit is "
                f"{_MOST_LAYER_WEIGHTS:,}. Choose a smaller model."
            )
        return config


def body_prefix(tensors: Tensors) -> str:
    """What stands before the transformer's names in a model with a head, such as "bert."."""
    found = [name.removesuffix(_WORD_TABLE) for name in tensors.names if name.endswith(_WORD_TABLE)]
    if len(found) > 1:
        raise InvalidInputError(
            f"file: the checkpoint holds several transformers, such as {found[0]!r:.80} and "
            f"{found[1]!r:.80}. Save the one to use by itself."
        )
    return found[0] if found else ""


def body_weights(settings: CheckpointSettings, tensors: Tensors) -> dict[str, Floats]:
    """The weights, under the names that `settings.config()` gives them."""
    config, prefix = settings.config(), body_prefix(tensors)
    hidden, linear = config.hidden_size, config.linear_layers()

    def table(name: str, rows: int) -> Floats:
        return tensors.floats(f"{prefix}embeddings.{name}_embeddings.weight", (rows, hidden))

    weights = {"words.weight": table("word", config.vocabulary_size)}
    positions = table("position", settings.max_position_embeddings)[settings.first_position() :]
    weights["positions.weight"] = positions[: config.positions]
    weights["segments.weight"] = table("token_type", config.segment_types)
    weights["cases.weight"] = np.zeros((CASES, hidden), np.float32)

    sources = {"embedding_norm": ["embeddings.LayerNorm"]} | {
        f"layers.{layer}.{ours}": [f"encoder.layer.{layer}.{name}" for name in theirs]
        for layer in range(config.layers)
        for ours, theirs in _LAYER_PARTS.items()
    }
    for ours, theirs in sources.items():
        outputs, *inputs = linear.get(ours, (hidden,))
        rows = outputs // len(theirs)
        for kind, shape in (("weight", (rows, *inputs)), ("bias", (rows,))):
            parts = [tensors.floats(f"{prefix}{name}.{kind}", shape) for name in theirs]
            weights[f"{ours}.{kind}"] = np.concatenate(parts) if len(parts) > 1 else parts[0]
    return weights


def read_checkpoint(folder: Path) -> Artifact:
    """A base from config.json, model.safetensors and tokenizer.json, with its weights exact."""
    settings = CheckpointSettings.model_validate_json((folder / "config.json").read_bytes())
    tensors = Tensors({"model.safetensors": (folder / "model.safetensors").read_bytes()})
    tokenizer_json = (folder / "tokenizer.json").read_bytes()
    weights = body_weights(settings, tensors)
    return base_artifact(settings.config(), tokenizer_json, weights, exact=True)
