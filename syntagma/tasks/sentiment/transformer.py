"""The classifier `transformer_sentiment`: `sentiment` with a pretrained base as its network."""

from syntagma.core.algorithm import Algorithm, Task, Trained, Training
from syntagma.core.corpus import DatasetKind
from syntagma.tasks.classify.evaluation import CLASSIFIER_EVALUATOR
from syntagma.tasks.sentiment.transformer_model import TransformerSentiment
from syntagma.tasks.sentiment.transformer_params import TransformerSentimentParams


def _train(training: Training, params: TransformerSentimentParams) -> Trained:
    from syntagma.tasks.sentiment.transformer_training import train  # imports PyTorch

    return train(training, params)


TRANSFORMER_SENTIMENT = Algorithm(
    task=Task.CLASSIFIER,
    name="transformer_sentiment",
    summary="Opinions of a text and of its aspects: n-grams, and a fine-tuned transformer.",
    params=TransformerSentimentParams,
    train=_train,
    trains_on=(DatasetKind.LABELLED,),
    needs_torch=True,
    load=TransformerSentiment,
    evaluator=CLASSIFIER_EVALUATOR,
)
