"""A text's vector as the mean of pretrained subword vectors."""

from array import array
from collections.abc import Sequence
from functools import cached_property, partial

import numpy as np
import tokenizers

from app.errors import InvalidArtifactError
from app.nlp.algorithm import Algorithm, Dependencies, Params, Task
from app.nlp.arrays import Floats, Ints, vector_kernel
from app.nlp.artifact import Artifact
from app.nlp.metrics.retrieval import ENCODER_EVALUATOR
from app.nlp.similarity.encoder import Encoder
from app.nlp.similarity.word_cache import WordCache
from app.nlp.text.normalize import normalize

# The tokenizer needs a few hundred bytes for each character, so endless words go in pieces.
_LONGEST_WORD = 4096


class StaticEncoder(Encoder):
    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        try:
            definition = artifact.array("tokenizer", np.uint8, (None,)).tobytes()
            self._tokenizer = tokenizers.Tokenizer.from_buffer(definition)
        except ValueError as error:
            raise InvalidArtifactError(f"The subword tokenizer is damaged: {error}") from None
        subwords = max(self._tokenizer.get_vocab().values(), default=-1) + 1
        self.vectors = artifact.array("vectors", np.float16, (subwords, None))
        self.dimensions = self.vectors.shape[1]
        self._spellings = WordCache(partial(_spell, self._tokenizer))

    def subwords(self, texts: Sequence[str]) -> list[list[int]]:
        """The rows of `vectors` that spell each text, exactly as it is given."""
        encodings = self._tokenizer.encode_batch_fast(texts, add_special_tokens=False)
        return [encoding.ids for encoding in encodings]

    def whole_words(self) -> list[str]:
        """The lower-case words that are a single subword, commonest first."""
        vocabulary = self._tokenizer.get_vocab()
        words = [piece[1:] for piece in sorted(vocabulary, key=vocabulary.get) if piece[0] == "▁"]
        return [word for word in words if word.isalpha() and word.islower()]

    def encode(self, texts: Sequence[str]) -> Floats:
        encoded = np.zeros((len(texts), self.dimensions), np.float32)
        for text, vector in zip(texts, encoded, strict=True):
            # No subword spans a space, so each word can be spelled alone, and remembered.
            words = normalize(text).lower().split()
            subwords = np.frombuffer(b"".join(map(self._spellings.__getitem__, words)), np.int32)
            _unit_sum(self._wide_vectors, subwords, vector)
        return encoded

    @cached_property
    def _wide_vectors(self) -> Floats:
        """Compiled code cannot read float16."""
        return self.vectors.astype(np.float32)


def _spell(tokenizer: tokenizers.Tokenizer, word: str) -> bytes:
    """A word's subword numbers, as packed int32."""
    subwords = array("i")
    for start in range(0, len(word), _LONGEST_WORD):
        piece = word[start : start + _LONGEST_WORD]
        subwords.extend(tokenizer.encode(piece, add_special_tokens=False).ids)
    return subwords.tobytes()


@vector_kernel
def _unit_sum(vectors: Floats, rows: Ints, out: Floats) -> None:
    total = np.zeros(len(out))
    for row in rows:
        vector = vectors[row]
        for axis in range(len(total)):
            total[axis] += vector[axis]
    squares = 0.0
    for value in total:
        squares += value * value
    if 0 < squares < np.inf:
        scale = squares**-0.5
        for axis in range(len(total)):
            out[axis] = total[axis] * scale


STATIC = Algorithm(
    task=Task.ENCODER,
    name="static",
    summary="The mean of pretrained subword vectors.",
    params=Params,
    load=StaticEncoder,
    evaluator=ENCODER_EVALUATOR,
)
