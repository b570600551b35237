"""This package's rows of the catalog."""

from app.nlp.algorithm import AnyAlgorithm
from app.nlp.text.trainable_tokenizer import UD_TOKENIZER

ALGORITHMS: tuple[AnyAlgorithm, ...] = (UD_TOKENIZER,)
