"""A text's words, as the transformer reads them and as the features compare them."""

from collections.abc import Hashable, Iterable

import numpy as np

from syntagma.core.arrays import Floats, Ints
from syntagma.neural.transformer.base import Base
from syntagma.neural.transformer.windows import ID, MARK
from syntagma.tasks.coreference.pronouns import pronoun_class
from syntagma.tasks.coreference.quotations import number_quotations
from syntagma.tasks.coreference.resolver import Sentences
from syntagma.text.normalize import normalize

_SENTENCE_START = 1  # a mark, since a heading ends with no full stop
_FUNCTION_WORDS = (
    "the a an this that these those of in on at for to and or with by from 's s "
    "mr mrs ms dr mr. mrs. ms. dr."
)
_NOT_CONTENT = frozenset(_FUNCTION_WORDS.split())


class Wording:
    """Each array has an item for each word. Stored models depend on these rules."""

    def __init__(self, sentences: Sentences, base: Base) -> None:
        self.words = words = [normalize(word) for sentence in sentences for word in sentence]
        lengths = np.array([len(sentence) for sentence in sentences if sentence])
        ends = np.cumsum(lengths)
        self.sentences = np.repeat(np.arange(len(lengths)), lengths)
        self.sentence_starts = (ends - lengths)[self.sentences]
        self.sentence_ends = ends[self.sentences]

        self.pieces = base.pieces.read_words(words)
        self.pieces.reading.rows[self.pieces.firsts[ends - lengths], MARK] = _SENTENCE_START
        self._embeddings = base.matrices["words"]

        lower = [word.lower() for word in words]
        classes = [pronoun_class(word) for word in words]
        self.classes = np.array(classes, np.int64)
        self.forms = number(lower)
        self.stems = number(own or _stem(word) for own, word in zip(classes, lower, strict=True))
        self.is_capitalised = np.array([word != word.lower() for word in words]) & (
            self.classes == 0
        )
        self.is_content = np.array(
            [word not in _NOT_CONTENT and any(map(str.isalnum, word)) for word in lower]
        )
        self.quotations = number_quotations(sentences)

    def __len__(self) -> int:
        return len(self.words)

    def vectors(self, words: Ints) -> Floats:
        """The base's embedding of each word's first piece, at unit length."""
        vectors = self._embeddings[self.pieces.reading.rows[self.pieces.firsts[words], ID]]
        vectors /= np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-6)
        return vectors


def number(items: Iterable[Hashable]) -> Ints:
    """Equal items get equal numbers."""
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(item, len(numbers)) for item in items], np.int64)


def _stem(word: str) -> str:
    """The same for a noun and its regular plural, and for "U.S." and "US"."""
    word = word.replace(".", "")
    if len(word) <= 3:
        return word
    return word[:-3] + "y" if word.endswith("ies") else word.removesuffix("s").removesuffix("e")
