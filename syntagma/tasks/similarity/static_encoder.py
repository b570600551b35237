"""A text's vector as the mean of pretrained subword vectors."""

from array import array
from collections.abc import Sequence
from functools import cached_property

import numpy as np
import tokenizers

from syntagma.core.algorithm import Algorithm, Dependencies, Params, Task
from syntagma.core.arrays import Floats, Ints, vector_kernel
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError
from syntagma.core.work import checked
from syntagma.tasks.similarity.encoder import Encoder
from syntagma.tasks.similarity.evaluation import ENCODER_EVALUATOR
from syntagma.text.normalize import normalize
from syntagma.text.plain_models import has_plain_reading
from syntagma.text.word_cache import WordCache

# The tokenizer needs a few hundred bytes for each character, so endless words go in pieces.
_LONGEST_WORD = 4096
_FEW_TEXTS = 32  # fewer are not worth waking the tokenizer's thread pool for


class StaticEncoder(Encoder):
    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        self.reads_plainly = has_plain_reading(artifact)
        try:
            definition = artifact.array("tokenizer", np.uint8, (None,)).tobytes()
            self._tokenizer = tokenizers.Tokenizer.from_buffer(definition)
        except ValueError as error:
            raise InvalidArtifactError(f"The subword tokenizer is damaged: {error}") from None
        self._tokenizer.no_padding()  # an imported one may pad with a row that does not exist
        self._tokenizer.no_truncation()
        subwords = max(self._tokenizer.get_vocab().values(), default=-1) + 1
        self.vectors = artifact.array("vectors", np.float16, (subwords, None))
        self.dimensions = self.vectors.shape[1]
        self._spellings = WordCache(_Speller(self._tokenizer))

    def subwords(self, texts: Sequence[str]) -> list[list[int]]:
        """The rows of `vectors` that spell each text, exactly as it is given."""
        if len(texts) <= _FEW_TEXTS:
            return [self._tokenizer.encode(text, add_special_tokens=False).ids for text in texts]
        encodings = self._tokenizer.encode_batch_fast(texts, add_special_tokens=False)
        return [encoding.ids for encoding in encodings]

    def whole_words(self, *, capitalised: bool = False) -> list[str]:
        """Single-subword words, commonest first: in lower case, and if asked with a capital."""
        vocabulary = self._tokenizer.get_vocab()
        words = [
            piece[1:] for piece in sorted(vocabulary, key=vocabulary.__getitem__) if piece[0] == "▁"
        ]
        alphabetic = filter(str.isalpha, words)
        return [word for word in alphabetic if word.islower() or (capitalised and word.istitle())]

    def encode(self, texts: Sequence[str]) -> Floats:
        # No subword spans a space, so each word can be spelled alone, and remembered.
        spell = self._spellings.__getitem__
        texts = self.all_as_read(texts)
        spelled = [b"".join(map(spell, normalize(text).lower().split())) for text in checked(texts)]
        subwords = np.frombuffer(b"".join(spelled), np.int32)
        counts = np.array([len(own) // subwords.itemsize for own in spelled], np.int64)
        encoded = np.zeros((len(texts), self.dimensions), np.float32)
        _unit_sums(self._wide_vectors, subwords, counts, encoded)
        return encoded

    @cached_property
    def _wide_vectors(self) -> Floats:
        """Compiled code cannot read float16."""
        return self.vectors.astype(np.float32)


class _Speller:
    """Runs a tokenizer's stages on one word, in half the time that its `encode` takes."""

    def __init__(self, tokenizer: tokenizers.Tokenizer) -> None:
        self._normalize = tokenizer.normalizer.normalize_str if tokenizer.normalizer else str
        self._splitter = tokenizer.pre_tokenizer
        self._tokenize = tokenizer.model.tokenize

    def __call__(self, word: str) -> bytes:
        """The subword numbers, as packed int32."""
        subwords = array("i")
        for start in range(0, len(word), _LONGEST_WORD):
            text = self._normalize(word[start : start + _LONGEST_WORD])
            for piece, _ in (
                self._splitter.pre_tokenize_str(text) if self._splitter else [(text, 0)]
            ):
                subwords.extend([token.id for token in self._tokenize(piece)])
        return subwords.tobytes()


@vector_kernel
def _unit_sums(vectors: Floats, rows: Ints, counts: Ints, out: Floats) -> None:
    total = np.empty(out.shape[1])
    start = 0
    for text, count in enumerate(counts):
        total[:] = 0
        for row in rows[start : start + count]:
            vector = vectors[row]
            for axis in range(len(total)):
                total[axis] += vector[axis]
        start += count
        squares = 0.0
        for axis in range(len(total)):
            squares += total[axis] * total[axis]
        if 0 < squares < np.inf:
            scale = squares**-0.5
            for axis in range(len(total)):
                out[text, axis] = total[axis] * scale


STATIC = Algorithm(
    task=Task.ENCODER,
    name="static",
    summary="The mean of pretrained subword vectors.",
    params=Params,
    load=StaticEncoder,
    evaluator=ENCODER_EVALUATOR,
)
