"""Released names that the project no longer uses itself. `moved.SCATTERED` leads here."""

from syntagma.tasks.classify.algorithms import ONNX_CLASSIFIER
from syntagma.tasks.similarity.algorithms import ONNX_ENCODER

ALGORITHMS = (ONNX_ENCODER, ONNX_CLASSIFIER)
