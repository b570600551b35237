"""An imported cross-encoder, as transformers runs it on a pair of texts."""

from syntagma.core.algorithm import Dependencies
from syntagma.core.artifact import Artifact
from syntagma.tasks.huggingface.body import load_body
from syntagma.tasks.huggingface.head import SequenceHead
from syntagma.tasks.reranking.windowed import WindowedReranker


class CheckpointReranker(WindowedReranker):
    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        super().__init__(load_body(artifact)[1])
        self._head = SequenceHead(artifact, self.runner, outputs=1)

    def window_logits(self, query: str, text: str) -> list[float]:
        pooled = self._head.pooled(self.runner.pieces.read_pair(query, text))
        logits: list[float] = self._head.logits(pooled)[:, 0].tolist()
        return logits
