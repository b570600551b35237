"""This package's rows of the catalog."""

from app.nlp.algorithm import Algorithm, AnyAlgorithm, Task, Trained, Training
from app.nlp.corpus import DatasetKind
from app.nlp.metrics.classification import CLASSIFIER_EVALUATOR
from app.nlp.sentiment.model import SentimentModel
from app.nlp.sentiment.params import SentimentParams


def _train(training: Training, params: SentimentParams) -> Trained:
    from app.nlp.sentiment.training import train  # imports PyTorch

    return train(training, params)


SENTIMENT = Algorithm(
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

ALGORITHMS: tuple[AnyAlgorithm, ...] = (SENTIMENT,)
