"""From an export's settings to an imported encoder's configuration."""

import re
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

import numpy as np
from pydantic import BaseModel, PositiveInt

from syntagma.core.algorithm import Progress, Trained
from syntagma.core.arrays import Array
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidInputError
from syntagma.neural.imported.export import Export
from syntagma.neural.imported.folder import ModelFolder, Modules
from syntagma.neural.transformer.tensors import Tensors
from syntagma.tasks.similarity.imported import POOLED_OUTPUT, TransformerEncoder
from syntagma.tasks.similarity.pooling import Pooling

UNSTATED_POOLING = (
    "The export does not say how to pool (1_Pooling/config.json), so tokens are averaged."
)

_HARMLESS_CALL_SETTINGS = {"padding", "padding_side", "pad_to_multiple_of", "truncation"}


class _PoolingSettings(BaseModel):
    pooling_mode: Pooling | list[Pooling] | None = None
    pooling_mode_cls_token: bool = False
    pooling_mode_max_tokens: bool = False
    pooling_mode_mean_tokens: bool = False
    pooling_mode_mean_sqrt_len_tokens: bool = False
    pooling_mode_weightedmean_tokens: bool = False
    pooling_mode_lasttoken: bool = False
    include_prompt: bool = True

    def modes(self) -> list[Pooling]:
        if self.pooling_mode:
            return [self.pooling_mode] if isinstance(self.pooling_mode, str) else self.pooling_mode
        flags: dict[Pooling, bool] = {
            "cls": self.pooling_mode_cls_token,
            "max": self.pooling_mode_max_tokens,
            "mean": self.pooling_mode_mean_tokens,
            "mean_sqrt_len_tokens": self.pooling_mode_mean_sqrt_len_tokens,
            "weightedmean": self.pooling_mode_weightedmean_tokens,
            "lasttoken": self.pooling_mode_lasttoken,
        }
        return [mode for mode, is_on in flags.items() if is_on]


class _DenseSettings(BaseModel):
    activation_function: str = "Tanh"
    use_residual: bool = False
    module_input_name: str = POOLED_OUTPUT


class _EncodingSettings(BaseModel):
    """config_sentence_transformers.json."""

    prompts: dict[str, str | None] = {}
    default_prompt_name: str | None = None
    similarity_fn_name: str | None = None
    truncate_dim: PositiveInt | None = None


class SentenceModules(NamedTuple):
    config: dict[str, Any]  # most fields of an `EncoderConfig`
    arrays: dict[str, Array]  # of the dense layers
    states_pooling: bool


def read_modules(export: ModelFolder) -> SentenceModules:
    """What sentence-transformers does before and after the transformer."""
    folders = _module_folders(export)
    pooling = export.settings(folders["Pooling"][0] / "config.json", _PoolingSettings)
    encoding = export.settings(export.root / "config_sentence_transformers.json", _EncodingSettings)
    config: dict[str, Any] = {
        "lowercase": export.sentence.do_lower_case,
        "prompt": _prompt(export, encoding),
        "prompt_has_special_tokens": not export.tokenizer.split_special_tokens,
        "include_prompt": pooling.include_prompt,
        "pooling": pooling.modes() or ["mean"],
        "truncate_dim": encoding.truncate_dim,
        "dense": [],
        "residual_layers": [],
    }
    _warn_of_unused_settings(export, encoding, is_normalised="Normalize" in folders)
    arrays: dict[str, Array] = {}
    for index, folder in enumerate(folders.get("Dense", [])):
        dense = export.settings(folder / "config.json", _DenseSettings)
        if dense.module_input_name != POOLED_OUTPUT:
            raise InvalidInputError(f"file: {folder} is not a layer over the pooled vector.")
        config["dense"].append(dense.activation_function.rpartition(".")[2])
        if dense.use_residual:
            config["residual_layers"].append(index)
        arrays |= {
            f"dense{index}.{name}": own for name, own in _dense_layer(export, folder).items()
        }
    return SentenceModules(config, arrays, bool(pooling.modes()))


def import_encoder(path: Path, progress: Progress) -> Trained:
    progress(0, "reading the archive")
    export = Export(path)
    max_tokens, modules = export.max_tokens(), read_modules(export)
    config = {"max_tokens": max_tokens, **modules.config}
    progress(0.5, "trying the graph")
    artifact = Artifact(config | export.reading_settings(), export.arrays() | modules.arrays)
    model = TransformerEncoder(artifact, {})
    if model.pools_itself and config["prompt"] and not config["include_prompt"]:
        raise InvalidInputError(
            "file: include_prompt is false, but the graph pools every token itself. Export it "
            "with token_embeddings or last_hidden_state as its only output."
        )
    model.network.probe_long_text(model.output, progress)
    if not (model.pools_itself or modules.states_pooling):
        export.warnings.append(UNSTATED_POOLING)
    metrics = {
        "dimensions": model.dimensions,
        "max_tokens": config["max_tokens"],
        "pooling": ["graph"] if model.pools_itself else config["pooling"],
    }
    return Trained(artifact, metrics, tuple(export.warnings))


def _module_folders(export: ModelFolder) -> dict[str, list[PurePosixPath]]:
    """The folders of each kind of module in modules.json."""
    modules = export.settings(export.root / "modules.json", Modules).root
    kinds = [module.type.rpartition(".")[2] for module in modules]
    if kinds and not re.fullmatch(r"Transformer Pooling( Dense)*( Normalize)?", " ".join(kinds)):
        raise InvalidInputError(
            f"file: modules.json lists {', '.join(kinds):.200}. Only Transformer, Pooling, Dense "
            "and Normalize are supported, in that order. Export the whole model as one ONNX "
            "graph, and leave that file out."
        )
    folders = {} if modules else {"Pooling": [export.root / "1_Pooling"]}
    for kind, module in zip(kinds, modules, strict=True):
        folders.setdefault(kind, []).append(export.root / module.path)
    return folders


def _prompt(export: ModelFolder, settings: _EncodingSettings) -> str:
    """The prompt that goes before every text."""
    prompt = settings.prompts.get(settings.default_prompt_name or "") or ""
    if any(other and other != prompt for other in settings.prompts.values()):
        export.warnings.append(
            "Of the model's prompts, only a default one is added. Put any other before your texts."
        )
    return prompt


def _warn_of_unused_settings(
    export: ModelFolder, settings: _EncodingSettings, *, is_normalised: bool
) -> None:
    if not is_normalised and settings.similarity_fn_name not in (None, "cosine"):
        export.warnings.append(
            f"The model was made for {settings.similarity_fn_name!r:.30} scores. "
            "Here its vectors have unit length, and compare by cosine."
        )
    passed = {name for call in export.sentence.text_calls() for name in call.model_extra or ()}
    unused = sorted(passed - _HARMLESS_CALL_SETTINGS)
    if "message" in export.sentence.modality_config:
        unused.append("its chat template")
    if unused:
        export.warnings.append(
            f"These settings of the model are not applied: {', '.join(unused):.200}. "
            "Its vectors may differ from those of sentence-transformers."
        )


def _dense_layer(export: ModelFolder, folder: PurePosixPath) -> dict[str, Array]:
    name = folder / "model.safetensors"
    tensors = Tensors({str(name): export.content(name)})
    weight = tensors.floats("linear.weight", (None, None))
    layer = {"weight": weight, "bias": np.zeros(len(weight), np.float32)}
    if "linear.bias" in tensors:
        layer["bias"] = tensors.floats("linear.bias", (len(weight),))
    if "residual.weight" in tensors:
        layer["residual"] = tensors.floats("residual.weight", weight.shape)
    return layer
