"""This package's rows of the catalog."""

from app.nlp.algorithm import Algorithm, AnyAlgorithm, Params, Task
from app.nlp.metrics.classification import CLASSIFIER_EVALUATOR
from app.nlp.metrics.retrieval import ENCODER_EVALUATOR
from app.nlp.transformer.classifier import TransformerClassifier
from app.nlp.transformer.encoder import TransformerEncoder
from app.nlp.transformer.importing import import_classifier, import_encoder

ONNX_ENCODER = Algorithm(
    task=Task.ENCODER,
    name="onnx",
    summary="A sentence-transformers or Hugging Face model, exported to ONNX.",
    params=Params,
    load=TransformerEncoder,
    evaluator=ENCODER_EVALUATOR,
    importers={"onnx": import_encoder},
    trial=TransformerEncoder.exercise,
)

ONNX_CLASSIFIER = Algorithm(
    task=Task.CLASSIFIER,
    name="onnx",
    summary="A Hugging Face text classifier, exported to ONNX.",
    params=Params,
    load=TransformerClassifier,
    evaluator=CLASSIFIER_EVALUATOR,
    importers={"onnx": import_classifier},
    trial=TransformerClassifier.exercise,
)

# An import that names no task gets the first.
ALGORITHMS: tuple[AnyAlgorithm, ...] = (ONNX_ENCODER, ONNX_CLASSIFIER)
