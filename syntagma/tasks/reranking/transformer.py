"""The reranker `transformer`: a cross-encoder (Nogueira and Cho 2019) on a pretrained base."""

from collections.abc import Sequence
from typing import Annotated

import numpy as np
from pydantic import BaseModel, Field

from syntagma.core.algorithm import Algorithm, Dependencies, ModelRef, Task, Trained, Training
from syntagma.core.arrays import Floats
from syntagma.core.artifact import Artifact
from syntagma.core.corpus import DatasetKind, Pair
from syntagma.core.errors import InvalidInputError
from syntagma.neural.transformer.adapters import ADAPTER
from syntagma.neural.transformer.matrices import WEIGHT_LIMIT
from syntagma.neural.transformer.params import TransformerParams
from syntagma.neural.transformer.runner import load_runner
from syntagma.tasks.reranking.companion import MAX_WEIGHT, WithCompanion
from syntagma.tasks.reranking.evaluation import RERANKER_EVALUATOR
from syntagma.tasks.reranking.judgements import judgements_of
from syntagma.tasks.reranking.reranker import Reranker
from syntagma.tasks.reranking.shared_words import marked_windows
from syntagma.tasks.reranking.windowed import WindowedReranker
from syntagma.text.typography import plain


class RerankerParams(TransformerParams):
    batch_pieces: int = Field(1024, ge=16, le=8192, description="Word pieces in a training step.")
    negatives: int = Field(
        3,
        ge=0,
        le=31,
        description="For a query that has only matches, how many of the other queries' texts to "
        "add as irrelevant. Those that share the most words with it are taken.",
    )
    companion: Annotated[str | None, ModelRef(Task.ENCODER)] = Field(
        None,
        description="An encoder, such as en-encoder-accurate, whose cosines are added to the "
        "cross-encoder's logits. It supplies what a small dataset cannot teach about meaning.",
    )
    companion_weight: float = Field(
        15, gt=0, le=MAX_WEIGHT, description="What those cosines are multiplied by."
    )


class _Config(BaseModel):
    companion_weight: float = Field(gt=0, le=MAX_WEIGHT)


class TransformerReranker(WindowedReranker):
    """A linear layer scores the mean state of the query's pieces."""

    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        super().__init__(load_runner(artifact, dependencies))
        self._weight = artifact.bounded("weight", np.float32, (self.runner.width,), WEIGHT_LIMIT)
        self._bias = float(artifact.bounded("bias", np.float32, (1,), WEIGHT_LIMIT)[0])

    def logits(self, query: str, texts: Sequence[str]) -> Floats:
        return super().logits(plain(query), [*map(plain, texts)])

    def window_logits(self, query: str, text: str) -> list[float]:
        runner = self.runner
        return [
            float(next(runner.run(window))[: window.head].mean(axis=0) @ self._weight) + self._bias
            for window in marked_windows(runner.pieces, query, text, runner.window)
        ]


def _load(artifact: Artifact, dependencies: Dependencies) -> Reranker:
    reranker = TransformerReranker(artifact, dependencies)
    if "companion" not in dependencies:
        return reranker
    weight = artifact.config(_Config).companion_weight
    return WithCompanion(reranker, dependencies["companion"], weight)


def _train(training: Training, params: RerankerParams) -> Trained:
    from syntagma.neural.transformer.training import adaptable_body, fit
    from syntagma.tasks.reranking.objective import RelevanceObjective

    pairs = (Pair(plain(pair.a), plain(pair.b), pair.score) for pair in training.train.rows)
    judged = judgements_of(pairs, params.negatives)
    if len({score for own in judged.values() for score in own.values()}) < 2:
        raise InvalidInputError(
            "dataset: every text is as relevant as every other, so there is no order to learn. "
            "Add pairs with a lower score, or more queries and `params.negatives` above 0."
        )
    body = adaptable_body(training, params)
    objective = RelevanceObjective(body, judged, params.seed)
    facts = fit(body, [objective], params, training)
    head = {name: value.numpy().ravel() for name, value in objective.head.state_dict().items()}
    artifact = Artifact(_Config(companion_weight=params.companion_weight), head)
    return Trained(artifact.with_part(ADAPTER, body.adapter()), {"queries": len(judged), **facts})


TRANSFORMER = Algorithm(
    task=Task.RERANKER,
    name="transformer",
    summary="Fine-tunes a pretrained transformer to read a query and a text together.",
    params=RerankerParams,
    train=_train,
    trains_on=(DatasetKind.PAIRS,),
    needs_torch=True,
    load=_load,
    evaluator=RERANKER_EVALUATOR,
)
