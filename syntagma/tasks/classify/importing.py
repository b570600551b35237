"""From an export's settings to an imported classifier's configuration."""

from pathlib import Path
from typing import Any

from syntagma.core.algorithm import Progress, Trained
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidInputError
from syntagma.neural.imported.export import Export
from syntagma.neural.imported.folder import ModelFolder
from syntagma.tasks.classify.imported import TransformerClassifier


def read_labels(export: ModelFolder, count: int = 2) -> dict[str, Any]:
    """A classifier's `labels` and `multi_label`. It has `count` labels if it names none."""
    if export.model.problem_type == "regression":
        raise InvalidInputError("file: config.json describes a regression model, with no labels.")
    names = export.model.id2label
    if not names:  # transformers leaves its default out of the file
        names = {index: f"LABEL_{index}" for index in range(count)}
        listed = " and ".join(list(names.values())[:2]) + (", and so on" if count > 2 else "")
        export.warnings.append(f"config.json has no id2label, so the labels are {listed}.")
    if sorted(names) != list(range(len(names))):
        raise InvalidInputError("file: id2label in config.json must count from 0, without gaps.")
    return {
        "labels": [names[index] for index in sorted(names)],
        "multi_label": export.model.problem_type == "multi_label_classification" or len(names) == 1,
    }


def import_classifier(path: Path, progress: Progress) -> Trained:
    progress(0, "reading the archive")
    export = Export(path)
    labels = read_labels(export)
    config = {"max_tokens": export.max_tokens(), **labels}
    progress(0.5, "trying the graph")
    arrays = export.arrays()
    artifact = Artifact(config | export.reading_settings(), arrays)
    model = TransformerClassifier(artifact, {})
    model.network.probe_long_text(model.output, progress)
    return Trained(artifact, config, tuple(export.warnings))
