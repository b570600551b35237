"""This package's rows of the catalog."""

from syntagma.core.algorithm import Algorithm, AnyAlgorithm, Params, Task
from syntagma.neural.imported.export import EXPORT_FILES
from syntagma.tasks.classify.active.dualist import DUALIST
from syntagma.tasks.classify.adaptation.distribution import DISTRIBUTION_PREDICTION
from syntagma.tasks.classify.adaptation.self_training import SELF_TRAINING
from syntagma.tasks.classify.adaptation.thesaurus import SENTIMENT_THESAURUS
from syntagma.tasks.classify.cascade import CASCADE
from syntagma.tasks.classify.evaluation import CLASSIFIER_EVALUATOR
from syntagma.tasks.classify.imported import TransformerClassifier
from syntagma.tasks.classify.importing import import_classifier
from syntagma.tasks.classify.lexicons.induction import LABEL_PROPAGATION, LOG_ODDS, SEMANTIC_AXIS
from syntagma.tasks.classify.lexicons.own_lexicon import LEXICON
from syntagma.tasks.classify.linear.logistic import LOGISTIC_REGRESSION
from syntagma.tasks.classify.linear.naive_bayes import NAIVE_BAYES
from syntagma.tasks.classify.transformer import TRANSFORMER

ONNX_CLASSIFIER = Algorithm(
    task=Task.CLASSIFIER,
    name="onnx",
    summary="A Hugging Face text classifier, exported to ONNX.",
    params=Params,
    load=TransformerClassifier,
    evaluator=CLASSIFIER_EVALUATOR,
    importers={"onnx": import_classifier},
    folder_files=EXPORT_FILES,
    trial=TransformerClassifier.exercise,
)


ALGORITHMS: tuple[AnyAlgorithm, ...] = (
    NAIVE_BAYES,
    LOGISTIC_REGRESSION,
    LEXICON,
    SEMANTIC_AXIS,
    LABEL_PROPAGATION,
    LOG_ODDS,
    CASCADE,
    DUALIST,
    TRANSFORMER,
    SELF_TRAINING,
    SENTIMENT_THESAURUS,
    DISTRIBUTION_PREDICTION,
    ONNX_CLASSIFIER,
)
