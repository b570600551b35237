"""An imported sequence classifier, as transformers runs it."""

from syntagma.core.algorithm import Dependencies
from syntagma.core.arrays import Floats
from syntagma.core.artifact import Artifact
from syntagma.tasks.classify.transformer_model import ClassifierConfig, WindowedClassifier
from syntagma.tasks.huggingface.body import load_body
from syntagma.tasks.huggingface.head import SequenceHead


class CheckpointClassifier(WindowedClassifier):
    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        config = artifact.config(ClassifierConfig)
        self.labels, self.multi_label = config.labels, config.multi_label
        _, self.runner = load_body(artifact)
        self._head = SequenceHead(artifact, self.runner, len(self.labels))

    def logits(self, text: str) -> Floats:
        """For a long text, the mean over its windows."""
        return self._head.logits(self._head.pooled(self.runner.pieces.read(text)).mean(axis=0))
