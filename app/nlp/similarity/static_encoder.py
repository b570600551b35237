"""A text's vector as the mean of pretrained subword vectors."""

from collections.abc import Sequence

import numpy as np
import tokenizers

from app.errors import InvalidArtifactError
from app.nlp.algorithm import Algorithm, Dependencies, Params, Task
from app.nlp.arrays import Floats
from app.nlp.artifact import Artifact
from app.nlp.metrics.similarity import SIMILARITY_EVALUATOR
from app.nlp.similarity.encoder import Encoder
from app.nlp.text.normalize import normalize


class StaticEncoder(Encoder):
    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        try:
            definition = artifact.array("tokenizer", np.uint8, (None,)).tobytes()
            self._tokenizer = tokenizers.Tokenizer.from_buffer(definition)
        except ValueError as error:
            raise InvalidArtifactError(f"The subword tokenizer is damaged: {error}") from None
        subwords = self._tokenizer.get_vocab_size()
        self.vectors = artifact.array("vectors", np.float16, (subwords, None))
        self.dimensions = self.vectors.shape[1]

    def subwords(self, texts: Sequence[str]) -> list[list[int]]:
        """The rows of `vectors` that spell each text, exactly as it is given."""
        encodings = self._tokenizer.encode_batch_fast(texts, add_special_tokens=False)
        return [encoding.ids for encoding in encodings]

    def encode(self, texts: Sequence[str]) -> Floats:
        plain = [" ".join(normalize(text).lower().split()) for text in texts]
        sums = np.zeros((len(texts), self.dimensions), np.float32)
        for row, subwords in enumerate(self.subwords(plain)):
            sums[row] = self.vectors[subwords].sum(axis=0, dtype=np.float32)
        lengths = np.linalg.norm(sums, axis=1, keepdims=True)
        unit: Floats = np.divide(sums, lengths, out=sums, where=lengths > 0)
        return unit


STATIC = Algorithm(
    task=Task.ENCODER,
    name="static",
    summary="The mean of pretrained subword vectors.",
    params=Params,
    load=StaticEncoder,
    evaluator=SIMILARITY_EVALUATOR,
)
