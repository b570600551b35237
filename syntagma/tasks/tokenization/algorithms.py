"""This package's rows of the catalog."""

from syntagma.core.algorithm import AnyAlgorithm
from syntagma.tasks.tokenization.bpe import BPE
from syntagma.tasks.tokenization.max_match import MAX_MATCH
from syntagma.tasks.tokenization.trainable_tokenizer import UD_TOKENIZER

ALGORITHMS: tuple[AnyAlgorithm, ...] = (UD_TOKENIZER, BPE, MAX_MATCH)
