"""This package's rows of the catalog."""

from app.nlp.algorithm import AnyAlgorithm
from app.nlp.classify.adaptation.distribution import DISTRIBUTION_PREDICTION
from app.nlp.classify.adaptation.self_training import SELF_TRAINING
from app.nlp.classify.adaptation.thesaurus import SENTIMENT_THESAURUS
from app.nlp.classify.cascade import CASCADE
from app.nlp.classify.dualist import DUALIST
from app.nlp.classify.induction import LABEL_PROPAGATION, LOG_ODDS, SEMANTIC_AXIS
from app.nlp.classify.logistic import LOGISTIC_REGRESSION
from app.nlp.classify.naive_bayes import NAIVE_BAYES
from app.nlp.classify.own_lexicon import LEXICON

ALGORITHMS: tuple[AnyAlgorithm, ...] = (
    NAIVE_BAYES,
    LOGISTIC_REGRESSION,
    LEXICON,
    SEMANTIC_AXIS,
    LABEL_PROPAGATION,
    LOG_ODDS,
    CASCADE,
    DUALIST,
    SELF_TRAINING,
    SENTIMENT_THESAURUS,
    DISTRIBUTION_PREDICTION,
)
