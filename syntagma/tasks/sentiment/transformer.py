"""The classifier `transformer_sentiment`: a pretrained base that also judges aspects."""

from syntagma.core.algorithm import Algorithm, Task, Trained, Training
from syntagma.core.corpus import DatasetKind
from syntagma.tasks.classify.evaluation import CLASSIFIER_EVALUATOR
from syntagma.tasks.sentiment.transformer_model import TransformerSentiment
from syntagma.tasks.sentiment.transformer_params import TransformerSentimentParams
from syntagma.text.plain_models import reading_plainly


def _train(training: Training, params: TransformerSentimentParams) -> Trained:
    from syntagma.tasks.sentiment.transformer_training import train  # imports PyTorch

    return train(training, params)


TRANSFORMER_SENTIMENT = reading_plainly(
    Algorithm(
        task=Task.CLASSIFIER,
        name="transformer_sentiment",
        summary="Opinions of a text and of its aspects: a transformer, tuned on several corpora.",
        params=TransformerSentimentParams,
        train=_train,
        trains_on=(DatasetKind.LABELLED,),
        needs_torch=True,
        load=TransformerSentiment,
        evaluator=CLASSIFIER_EVALUATOR,
    )
)
