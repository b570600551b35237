"""From an export's settings to an imported classifier's configuration."""

from pathlib import Path

from syntagma.core.algorithm import Progress, Trained
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidInputError
from syntagma.neural.imported.export import Export
from syntagma.tasks.classify.imported import TransformerClassifier


def import_classifier(path: Path, progress: Progress) -> Trained:
    progress(0, "reading the archive")
    export = Export(path)
    if export.model.problem_type == "regression":
        raise InvalidInputError("file: config.json describes a regression model, with no labels.")
    names = export.model.id2label
    if not names:
        names = {0: "LABEL_0", 1: "LABEL_1"}  # transformers leaves its default out of the file
        export.warnings.append(
            "config.json has no id2label, so the labels are LABEL_0 and LABEL_1."
        )
    if sorted(names) != list(range(len(names))):
        raise InvalidInputError("file: id2label in config.json must count from 0, without gaps.")
    config = {
        "max_tokens": export.max_tokens(),
        "labels": [names[index] for index in sorted(names)],
        "multi_label": export.model.problem_type == "multi_label_classification" or len(names) == 1,
    }
    progress(0.5, "trying the graph")
    arrays = export.arrays()
    artifact = Artifact(config | export.reading_settings(), arrays)
    model = TransformerClassifier(artifact, {})
    model.network.probe_long_text(model.output, progress)
    return Trained(artifact, config, tuple(export.warnings))
