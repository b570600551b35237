"""A tokenizer and a graph: the part that imported encoders and classifiers share."""

from dataclasses import dataclass

import numpy as np
import tokenizers
from pydantic import BaseModel, Field

from app.errors import InvalidArtifactError
from app.nlp.arrays import Floats
from app.nlp.artifact import Artifact
from app.nlp.text.normalize import normalize

MAX_TOKENS = 8192

_CHARACTERS_PER_TOKEN = 8  # a generous guess
_MARGIN = 128  # tokens near the end of a prefix, which what follows might still change


class NetworkConfig(BaseModel):
    max_tokens: int = Field(ge=1, le=MAX_TOKENS)  # special tokens included
    lowercase: bool = False
    prompt: str = Field("", max_length=2000)


@dataclass(frozen=True, slots=True)
class Reading:
    ids: list[int]
    type_ids: list[int]
    is_cut: bool
    characters: int  # about how many of the text's were read


class Network:
    def __init__(self, artifact: Artifact, config: NetworkConfig) -> None:
        from app.nlp.transformer.graph import Graph

        self.config = config
        self._tokenizer = _load_tokenizer(artifact.array("tokenizer", np.uint8, (None,)).tobytes())
        self._room = config.max_tokens - self._tokenizer.num_special_tokens_to_add(False)
        if self._room < 1:
            raise InvalidArtifactError(f"A length of {config.max_tokens} leaves no room for text.")
        self._graph = Graph(artifact.array("graph", np.uint8, (None,)).tobytes())
        self.outputs = self._graph.outputs

    def read(self, text: str) -> Reading:
        """Tokenize no more of a long text than the graph can take."""
        size = _CHARACTERS_PER_TOKEN * (self._room + _MARGIN)
        while True:
            encoding = self._encode(text[:size])
            if size >= len(text) or len(encoding) > self._room + _MARGIN:
                break
            size *= 4
        is_cut = len(encoding) > self._room
        characters = len(text)
        if is_cut:
            indent = len(text) - len(text.lstrip())
            characters = indent + encoding.offsets[self._room - 1][1]
            encoding.truncate(self._room)
        encoding = self._tokenizer.post_process(encoding)
        return Reading(encoding.ids, encoding.type_ids, is_cut, characters)

    def run(self, output: str, reading: Reading) -> Floats:
        return self._graph.run(output, reading.ids, reading.type_ids)

    def probe(self, output: str, tokens: int = 3) -> Floats:
        """Run on the tokenizer's last id, which fails if the graph has a smaller vocabulary."""
        last = max(self._tokenizer.get_vocab(with_added_tokens=False).values(), default=0)
        length = min(tokens, self.config.max_tokens)
        return self._graph.run(output, [last] * length, [0] * length)

    def _encode(self, text: str) -> tokenizers.Encoding:
        plain = self.config.prompt + normalize(text).strip()
        try:
            return self._tokenizer.encode(
                plain.lower() if self.config.lowercase else plain, add_special_tokens=False
            )
        except Exception as error:  # the library raises nothing narrower
            raise InvalidArtifactError(f"The model's tokenizer fails: {error!s:.300}") from None


def _load_tokenizer(definition: bytes) -> tokenizers.Tokenizer:
    try:
        tokenizer = tokenizers.Tokenizer.from_buffer(definition)
    except ValueError as error:
        raise InvalidArtifactError(f"tokenizer.json is damaged: {error!s:.300}") from None
    tokenizer.no_padding()
    tokenizer.no_truncation()
    tokenizer.encode_special_tokens = True  # "[SEP]" in a user's text is text
    if isinstance(tokenizer.model, tokenizers.models.BPE):
        tokenizer.model.dropout = None
    return tokenizer
