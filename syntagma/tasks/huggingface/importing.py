"""From a checkpoint's folder to a base, an encoder, a classifier or a reranker."""

from pathlib import Path
from typing import Any

import numpy as np

from syntagma.core.algorithm import Progress, Trained
from syntagma.core.arrays import Array
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidInputError
from syntagma.neural.imported.reading import MAX_TOKENS, NetworkConfig, TextReader
from syntagma.neural.transformer.base import base_artifact
from syntagma.neural.transformer.checkpoint import CheckpointSettings, body_prefix, body_weights
from syntagma.tasks.classify.importing import read_labels
from syntagma.tasks.huggingface.body import BODY, LONGEST_WINDOW
from syntagma.tasks.huggingface.folder import CheckpointFolder
from syntagma.tasks.huggingface.vocabulary import tokenizer_json
from syntagma.tasks.similarity.importing import UNSTATED_POOLING, read_modules
from syntagma.tasks.similarity.pooling import Pooler, PoolerConfig, kept_dimensions

# Buffers that old releases saved, and BERT's pooler, which only a classifier uses.
_NOT_WORTH_A_WARNING = ("embeddings.position_ids", "embeddings.token_type_ids", "pooler.")


def import_base(path: Path, progress: Progress) -> Trained:
    """Its weights are rounded to eight bits now, so that fine-tuning starts from what is served."""
    checkpoint = _Checkpoint(path, progress)
    base = checkpoint.body(checkpoint.reader(), exact=False)
    return checkpoint.finish(base, {"positions": checkpoint.config.positions})


def import_encoder(path: Path, progress: Progress, *, exact: bool) -> Trained:
    checkpoint = _Checkpoint(path, progress)
    modules = read_modules(checkpoint.files)
    if not modules.states_pooling:
        checkpoint.files.warnings.append(UNSTATED_POOLING)
    reader = checkpoint.reader(modules.config)
    skipped = 0 if modules.config["include_prompt"] else reader.prompt_length()
    prompt_ids, prompt = reader.split_prompt()
    config = modules.config | {"prompt": prompt, "skipped": skipped}
    arrays = modules.arrays | {"prompt_ids": np.array(prompt_ids, np.int64)}

    head = Artifact(config, arrays)
    pooling = head.config(PoolerConfig)
    width = Pooler(head, pooling, checkpoint.config.hidden_size).width
    metrics = {"dimensions": kept_dimensions(width, pooling), "pooling": config["pooling"]}
    return checkpoint.with_head(config, arrays, metrics, reader, exact=exact)


def import_classifier(path: Path, progress: Progress, *, exact: bool) -> Trained:
    checkpoint = _Checkpoint(path, progress)
    layers, outputs = _find_head(checkpoint)
    labels = read_labels(checkpoint.files, outputs)
    arrays = _read_head(checkpoint, layers, len(labels["labels"]))
    if labels["labels"] == ["LABEL_0"]:
        checkpoint.files.warnings.append(
            "It has one unnamed output. If it is a cross-encoder, import it with task=reranker."
        )
    return checkpoint.with_head(labels, arrays, labels, checkpoint.reader(), exact=exact)


def import_reranker(path: Path, progress: Progress, *, exact: bool) -> Trained:
    checkpoint = _Checkpoint(path, progress)
    layers, outputs = _find_head(checkpoint)
    arrays = _read_head(checkpoint, layers, outputs)
    if outputs > 2:
        raise InvalidInputError(
            f"file: the model has {outputs:,} outputs, and a reranker has one score, or two for "
            "irrelevant and relevant. Import it with task=classifier."
        )
    if outputs == 2:
        checkpoint.files.warnings.append("Of its two labels, the second is taken as relevant.")
        arrays |= {name: np.diff(arrays[name]) for name in ("head.weight", "head.bias")}
    return checkpoint.with_head({}, arrays, {}, checkpoint.reader(), exact=exact)


def _find_head(checkpoint: "_Checkpoint") -> tuple[dict[str, str], int]:
    """The checkpoint's name for each layer of its head, and the number of outputs."""
    files, tensors = checkpoint.files, checkpoint.tensors
    if "classifier.out_proj.weight" in tensors:
        layers = {"pooler": "classifier.dense", "head": "classifier.out_proj"}
    else:
        layers = {"pooler": f"{body_prefix(tensors)}pooler.dense", "head": "classifier"}
    has_other_head = files.architecture.is_for("ForTokenClassification", "ForMultipleChoice")
    if has_other_head or f"{layers['head']}.weight" not in tensors:
        raise InvalidInputError(
            "file: the checkpoint has no head that classifies whole texts, as a model "
            "...ForSequenceClassification has. Import it with task=base, and train one on it."
        )
    return layers, len(tensors.floats(f"{layers['head']}.bias", (None,)))


def _read_head(checkpoint: "_Checkpoint", layers: dict[str, str], labels: int) -> dict[str, Array]:
    tensors, hidden = checkpoint.tensors, checkpoint.config.hidden_size
    arrays: dict[str, Array] = {}
    for ours, outputs in (("pooler", hidden), ("head", labels)):
        arrays[f"{ours}.weight"] = tensors.floats(f"{layers[ours]}.weight", (outputs, hidden)).T
        arrays[f"{ours}.bias"] = tensors.floats(f"{layers[ours]}.bias", (outputs,))
    return arrays


class _Checkpoint:
    def __init__(self, path: Path, progress: Progress) -> None:
        progress(0, "reading the archive")
        self.files = files = CheckpointFolder(path)
        self._settings = files.settings(files.folder / "config.json", CheckpointSettings)
        self.config = self._settings.config()
        self._tokenizer_json = tokenizer_json(files)
        progress(0.3, "reading the weights")
        self.tensors = files.tensors()

    def reader(self, settings: dict[str, Any] | None = None) -> TextReader:
        """Its tokenizer also lower-cases, if sentence-transformers would."""
        lowercase = self.files.sentence.do_lower_case
        usual = {"max_tokens": MAX_TOKENS, "verbatim": True, "lowercase": lowercase}
        config = Artifact(usual | (settings or {}), {}).config(NetworkConfig)
        return TextReader(self._tokenizer_json, config)

    def body(self, reader: TextReader, *, exact: bool) -> Artifact:
        weights = body_weights(self._settings, self.tensors)
        return base_artifact(self.config, reader.tokenizer.to_str().encode(), weights, exact=exact)

    def with_head(
        self,
        config: dict[str, Any],
        arrays: dict[str, Array],
        metrics: dict[str, Any],
        reader: TextReader,
        *,
        exact: bool,
    ) -> Trained:
        stated = min(self.files.stated_length() or MAX_TOKENS, self.config.positions)
        window = min(stated, LONGEST_WINDOW)
        if window < stated:
            self.files.warnings.append(
                f"Long texts are read in windows of {window} pieces, not {stated:,}."
            )
        artifact = Artifact(config | {"window": window, "exact": exact}, arrays)
        facts = {**metrics, "window": window, "precision": "float32" if exact else "int8"}
        return self.finish(artifact.with_part(BODY, self.body(reader, exact=exact)), facts)

    def finish(self, artifact: Artifact, metrics: dict[str, Any]) -> Trained:
        prefix = body_prefix(self.tensors)
        unread = [name.removeprefix(prefix) for name in self.tensors.unread]
        parts = {
            ".".join(name.split(".")[: 3 if name.startswith("encoder.") else 1])
            for name in unread
            if not name.startswith(_NOT_WORTH_A_WARNING)
        }
        if parts:
            self.files.warnings.append(
                f"These parts of the checkpoint are not used: {', '.join(sorted(parts)):.200}."
            )
        sizes = self.config.model_dump(include={"layers", "hidden_size", "vocabulary_size"})
        facts = {"model_type": self._settings.family(), **sizes, **metrics}
        return Trained(artifact, facts, tuple(self.files.warnings))
