"""Lets a text encoder answer questions about words."""

import weakref

import numpy as np

from syntagma.core.arrays import Floats
from syntagma.core.errors import InvalidInputError
from syntagma.tasks.similarity.encoder import Encoder
from syntagma.tasks.similarity.static_encoder import StaticEncoder
from syntagma.tasks.words.model import unknown_word
from syntagma.tasks.words.vectors.model import WordVectors

_SHORTEST_WORD = 3  # most subwords that are shorter, or not ASCII, are not English words


class EncoderWords(WordVectors):
    """Any word can be asked about. Those offered in answer are the encoder's one-subword words."""

    def __init__(self, encoder: Encoder) -> None:
        self._encoder = weakref.proxy(encoder)  # or `_BUILT` would keep it loaded for ever
        self.reads_plainly = encoder.reads_plainly
        words: list[str] = []
        vectors: Floats = np.zeros((0, encoder.dimensions), np.float32)
        if isinstance(encoder, StaticEncoder):
            whole = encoder.whole_words(capitalised=True)
            plain = set(filter(str.islower, whole))
            words = [w for w in whole if w in plain or w.lower() not in plain]
            words = [word for word in words if len(word) >= _SHORTEST_WORD and word.isascii()]
            rows = [subwords[0] for subwords in encoder.subwords(words)]
            vectors = encoder.vectors[rows].astype(np.float32)
        super().__init__(words, vectors)

    def direction(self, word: str) -> Floats:
        if self.vocabulary.spellings(word):
            return super().direction(word)
        vector: Floats = self._encoder.encode([word])[0]
        if not vector.any():
            raise unknown_word(word)
        return vector

    def _cosines(self, directions: Floats) -> Floats:
        if not len(self.vocabulary):
            raise InvalidInputError(
                "model: this encoder has no list of words to choose from. "
                "Name en-encoder, or a model whose task is word_vectors.",
                code="wrong_task",
            )
        return super()._cosines(directions)


_BUILT: weakref.WeakKeyDictionary[Encoder, EncoderWords] = weakref.WeakKeyDictionary()


def words_of(encoder: Encoder) -> EncoderWords:
    if encoder not in _BUILT:
        _BUILT[encoder] = EncoderWords(encoder)
    return _BUILT[encoder]
