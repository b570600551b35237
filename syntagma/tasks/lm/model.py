"""A loaded n-gram language model, whichever algorithm estimated it."""

from collections.abc import Sequence

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from syntagma.core.algorithm import Dependencies
from syntagma.core.arrays import Floats, Ints
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError
from syntagma.tasks.lm.interface import TokenPredictor
from syntagma.tasks.lm.preprocessing import Preprocessing, Splitting
from syntagma.tasks.lm.trie import Trie
from syntagma.tasks.lm.vocabulary import START, Vocabulary

MAX_ORDER = 8


class ModelConfig(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    order: int = Field(ge=1, le=MAX_ORDER)
    splitting: Splitting = Splitting.WHITESPACE
    lowercase: bool = False
    stupid_backoff: float | None = Field(None, gt=0, le=1)  # the factor for each order missed


class LanguageModel(TokenPredictor):
    seconds_per_word = 5e-8

    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        config = artifact.config(ModelConfig)
        tokenizer = None
        if config.splitting is Splitting.TOKENIZER:
            tokenizer = dependencies.get("tokenizer")
            if tokenizer is None:
                raise InvalidArtifactError("The language model needs a tokenizer, but names none.")
        self.preprocessing = Preprocessing(config.splitting, config.lowercase, tokenizer)
        self.vocabulary = Vocabulary(artifact.array("vocabulary", np.uint8, (None,)))
        self.trie = Trie(artifact, len(self.vocabulary), config.order)
        self.order, self.reach = config.order, config.order - 1
        self.seconds_per_distribution = len(self.vocabulary) * 3e-9
        self.is_probability = config.stupid_backoff is None
        self._missed_order = float(np.log10(config.stupid_backoff or 1))

    def score_tokens(self, tokens: Ints, start_marker: bool = True) -> tuple[Floats, Ints]:
        scores, orders = self.trie.score(tokens, start_marker)
        if self._missed_order:
            positions = np.arange(len(tokens))
            opened = np.maximum.accumulate(np.where(tokens == START, positions, 0))
            possible = np.minimum(positions - opened + start_marker, self.order)
            scores += np.where(tokens == START, 0, possible - orders) * self._missed_order
        return scores, orders

    def distribution(self, history: Sequence[int]) -> Floats:
        return self.trie.distribution(history, self._missed_order)
