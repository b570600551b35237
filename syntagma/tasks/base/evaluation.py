"""A base has no head, so it is scored as an encoder, by the mean of its states."""

from typing import Any

from syntagma.core.corpus import Corpus, DatasetKind
from syntagma.core.evaluation import Evaluation, Evaluator
from syntagma.neural.transformer.base import Base
from syntagma.neural.transformer.runner import Runner
from syntagma.tasks.similarity.evaluation import ENCODER_EVALUATOR
from syntagma.tasks.similarity.transformer import MeanEncoder


def _evaluate(base: Base, corpus: Corpus[Any]) -> Evaluation:
    return ENCODER_EVALUATOR.run(MeanEncoder(Runner(base)), corpus)


BASE_EVALUATOR = Evaluator((DatasetKind.PAIRS,), _evaluate)
