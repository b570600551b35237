"""This package's rows of the catalog."""

from app.nlp.algorithm import AnyAlgorithm
from app.nlp.text.bpe import BPE
from app.nlp.text.max_match import MAX_MATCH
from app.nlp.text.trainable_tokenizer import UD_TOKENIZER

ALGORITHMS: tuple[AnyAlgorithm, ...] = (UD_TOKENIZER, BPE, MAX_MATCH)
