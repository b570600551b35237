"""The reranker `transformer`: a cross-encoder (Nogueira and Cho 2019) on a pretrained base."""

import numpy as np
from pydantic import Field

from syntagma.core.algorithm import Algorithm, Dependencies, Task, Trained, Training
from syntagma.core.artifact import Artifact
from syntagma.core.corpus import DatasetKind
from syntagma.neural.transformer.adapters import ADAPTER
from syntagma.neural.transformer.matrices import WEIGHT_LIMIT
from syntagma.neural.transformer.params import TransformerParams
from syntagma.neural.transformer.runner import load_runner
from syntagma.tasks.reranking.evaluation import RERANKER_EVALUATOR
from syntagma.tasks.reranking.judgements import judgements_of
from syntagma.tasks.reranking.shared_words import marked_windows
from syntagma.tasks.reranking.windowed import WindowedReranker


class RerankerParams(TransformerParams):
    batch_pieces: int = Field(1024, ge=16, le=8192, description="Word pieces in a training step.")
    negatives: int = Field(3, ge=0, le=31, description="For a query that has only matches.")


class TransformerReranker(WindowedReranker):
    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        super().__init__(load_runner(artifact, dependencies))
        self._weight = artifact.bounded("weight", np.float32, (self.runner.width,), WEIGHT_LIMIT)
        self._bias = float(artifact.bounded("bias", np.float32, (1,), WEIGHT_LIMIT)[0])

    def window_logits(self, query: str, text: str) -> list[float]:
        runner = self.runner
        return [
            float(next(runner.run(window))[: window.head].mean(axis=0) @ self._weight) + self._bias
            for window in marked_windows(runner.pieces, query, text, runner.window)
        ]


def _train(training: Training, params: RerankerParams) -> Trained:
    from syntagma.neural.transformer.training import adaptable_body, fit
    from syntagma.tasks.reranking.objective import RelevanceObjective

    judged = judgements_of(training.train.rows, params.negatives)
    body = adaptable_body(training, params)
    objective = RelevanceObjective(body, judged, params.seed)
    facts = fit(body, [objective], params, training)
    head = {name: value.numpy().ravel() for name, value in objective.head.state_dict().items()}
    artifact = Artifact({}, head).with_part(ADAPTER, body.adapter())
    return Trained(artifact, {"queries": len(judged), **facts})


TRANSFORMER = Algorithm(
    task=Task.RERANKER,
    name="transformer",
    summary="Fine-tunes a pretrained transformer to read a query and a text together.",
    params=RerankerParams,
    train=_train,
    trains_on=(DatasetKind.PAIRS,),
    needs_torch=True,
    load=TransformerReranker,
    evaluator=RERANKER_EVALUATOR,
)
