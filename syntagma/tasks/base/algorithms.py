"""This package's rows of the catalog."""

from syntagma.core.algorithm import Algorithm, AnyAlgorithm, Dependencies, Task, Trained, Training
from syntagma.core.artifact import Artifact
from syntagma.core.corpus import ANY_TEXT
from syntagma.neural.transformer.base import Base
from syntagma.tasks.base.evaluation import BASE_EVALUATOR
from syntagma.tasks.base.params import MultitaskParams


def _train(training: Training, params: MultitaskParams) -> Trained:
    from syntagma.tasks.base.training import train  # imports PyTorch

    return train(training, params)


def load_base(artifact: Artifact, dependencies: Dependencies) -> Base:
    return Base(artifact)


MULTITASK = Algorithm(
    task=Task.BASE,
    name="multitask",
    summary="Trains a whole base on several tasks, keeping its vectors for the dataset's texts.",
    params=MultitaskParams,
    train=_train,
    trains_on=ANY_TEXT,
    needs_torch=True,
    load=load_base,
    evaluator=BASE_EVALUATOR,
)

ALGORITHMS: tuple[AnyAlgorithm, ...] = (MULTITASK,)
