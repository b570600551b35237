"""This package's rows of the catalog."""

from syntagma.core.algorithm import Algorithm, AnyAlgorithm, Params, Task
from syntagma.neural.imported.export import EXPORT_FILES
from syntagma.tasks.similarity.evaluation import ENCODER_EVALUATOR
from syntagma.tasks.similarity.imported import TransformerEncoder
from syntagma.tasks.similarity.importing import import_encoder
from syntagma.tasks.similarity.static_encoder import STATIC
from syntagma.tasks.similarity.term_encoders import LSA, TFIDF
from syntagma.tasks.similarity.transformer import TRANSFORMER

ONNX_ENCODER = Algorithm(
    task=Task.ENCODER,
    name="onnx",
    summary="A sentence-transformers or Hugging Face model, exported to ONNX.",
    params=Params,
    load=TransformerEncoder,
    evaluator=ENCODER_EVALUATOR,
    importers={"onnx": import_encoder},
    folder_files=EXPORT_FILES,
    trial=TransformerEncoder.exercise,
)


ALGORITHMS: tuple[AnyAlgorithm, ...] = (STATIC, TFIDF, LSA, ONNX_ENCODER, TRANSFORMER)
