"""This package's rows of the catalog."""

from syntagma.core.algorithm import Algorithm, AnyAlgorithm, Task, Trained, Training
from syntagma.core.corpus import DatasetKind
from syntagma.tasks.classify.evaluation import CLASSIFIER_EVALUATOR
from syntagma.tasks.sentiment.model import SentimentModel
from syntagma.tasks.sentiment.params import SentimentParams
from syntagma.tasks.sentiment.transformer import TRANSFORMER_SENTIMENT
from syntagma.text.plain_models import reading_plainly


def _train(training: Training, params: SentimentParams) -> Trained:
    from syntagma.tasks.sentiment.training import train  # imports PyTorch

    return train(training, params)


SENTIMENT = reading_plainly(
    Algorithm(
        task=Task.CLASSIFIER,
        name="sentiment",
        summary="Opinions in any kind of text: n-grams, and an LSTM over pretrained word vectors.",
        params=SentimentParams,
        train=_train,
        trains_on=(DatasetKind.LABELLED,),
        needs_torch=True,
        load=SentimentModel,
        evaluator=CLASSIFIER_EVALUATOR,
    )
)

ALGORITHMS: tuple[AnyAlgorithm, ...] = (SENTIMENT, TRANSFORMER_SENTIMENT)
