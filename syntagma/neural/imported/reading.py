"""From a text to the token ids that an imported graph is given."""

import re
from dataclasses import dataclass
from typing import Literal

import tokenizers
from pydantic import BaseModel, Field
from tokenizers import normalizers

from syntagma.core.errors import InvalidArtifactError
from syntagma.text.normalize import normalize

MAX_TOKENS = 8192

_CHARACTERS_PER_TOKEN = 8  # a generous guess
_MARGIN = 128  # tokens near the edge of an excerpt, which the rest of the text might still change

Side = Literal["left", "right"]


class NetworkConfig(BaseModel):
    """A field's default is how a model that was stored without it has always behaved."""

    max_tokens: int = Field(ge=1, le=MAX_TOKENS)  # special tokens included
    lowercase: bool = False
    prompt: str = Field("", max_length=2000)
    truncation_side: Side = "right"
    verbatim: bool = False  # only the tokenizer normalises, strips and lower-cases a text
    prompt_has_special_tokens: bool = False  # "[CLS]" in the prompt is that token, and not text


@dataclass(frozen=True, slots=True)
class Reading:
    ids: list[int]
    type_ids: list[int]
    is_cut: bool
    characters: int  # about where in the text reading stopped
    start: int = 0  # and where it began


class TextReader:
    def __init__(self, definition: bytes, config: NetworkConfig) -> None:
        self._config = config
        self.tokenizer = _load_tokenizer(definition, config, finds_special_tokens=False)
        self._room = config.max_tokens - self.tokenizer.num_special_tokens_to_add(False)
        if self._room < 1:
            raise InvalidArtifactError(f"A length of {config.max_tokens} leaves no room for text.")
        added = self.tokenizer.get_added_tokens_decoder()
        self._special = {number: token.content for number, token in added.items() if token.special}
        self._special_spelling = re.compile(
            "|".join(map(re.escape, self._special.values())), re.IGNORECASE
        )
        # The setting belongs to a tokenizer and not to a call, and threads share the tokenizer.
        self._prompt_tokenizer = self.tokenizer
        if config.prompt_has_special_tokens and self._spells_special_token(config.prompt):
            self._prompt_tokenizer = _load_tokenizer(definition, config, finds_special_tokens=True)
        self._prompt_tokens = len(self._encode(""))

    def read(self, text: str) -> Reading:
        """Tokenize no more of a long text than the graph can take."""
        keeps_end = self._config.truncation_side == "left"
        enough = self._room + _MARGIN + (self._prompt_tokens if keeps_end else 0)
        size = _CHARACTERS_PER_TOKEN * enough
        while True:
            # An excerpt starts at a space, since where a word starts decides how it is split.
            start = max(text.rfind(" ", 0, max(len(text) - size, 0)), 0) if keeps_end else 0
            excerpt = text[start:] if keeps_end else text[:size]
            encoding = self._encode(excerpt)
            if len(excerpt) == len(text) or len(encoding) > enough:
                break
            size *= 4
        is_cut, end = len(encoding) > self._room, len(text)
        if is_cut:
            indent = 0 if self._config.verbatim else len(excerpt) - len(excerpt.lstrip())
            shift = indent - len(self._config.prompt)
            if keeps_end:
                start += max(shift + encoding.offsets[-self._room][0], 0)
            else:
                end = max(shift + encoding.offsets[self._room - 1][1], 0)
            encoding.truncate(self._room, direction=self._config.truncation_side)
        encoding = self.tokenizer.post_process(encoding)
        return Reading(encoding.ids, encoding.type_ids, is_cut, end, start)

    def prompt_length(self) -> int:
        """How many tokens sentence-transformers takes for the prompt's, when it leaves them out."""
        ids = self.read("").ids if self._config.prompt else []
        return len(ids) - bool(ids and ids[-1] in self._special)

    def split_prompt(self) -> tuple[list[int], str]:
        """The ids of the prompt up to its last special token, and its text after that."""
        prompt = self._config.prompt
        encoding = _tokenize(self._prompt_tokenizer, prompt)
        for index in reversed(range(len(encoding))):
            start, end = encoding.offsets[index]
            # An unknown word also gets the id of a special token.
            if encoding.ids[index] in self._special and self._spells_special_token(
                prompt[start:end]
            ):
                return encoding.ids[: index + 1], prompt[end:]
        return [], prompt

    def _spells_special_token(self, text: str) -> bool:
        return bool(self._special and self._special_spelling.search(text))

    def _encode(self, text: str) -> tokenizers.Encoding:
        prompt = self._config.prompt
        if not self._config.verbatim:
            plain = prompt + normalize(text).strip()
            return _tokenize(self.tokenizer, plain.lower() if self._config.lowercase else plain)
        if self._prompt_tokenizer is self.tokenizer or not self._spells_special_token(text):
            return _tokenize(self._prompt_tokenizer, prompt + text)
        # "[SEP]" in a user's text stays text, whatever it is in the prompt.
        head = prompt.rstrip()
        parts = [
            _tokenize(self._prompt_tokenizer, head),
            _tokenize(self.tokenizer, prompt[len(head) :] + text),
        ]
        return tokenizers.Encoding.merge(parts, growing_offsets=True)


def _tokenize(tokenizer: tokenizers.Tokenizer, text: str) -> tokenizers.Encoding:
    try:
        return tokenizer.encode(text, add_special_tokens=False)
    except Exception as error:  # the library raises nothing narrower
        raise InvalidArtifactError(f"The model's tokenizer fails: {error!s:.300}") from None


def _load_tokenizer(
    definition: bytes, config: NetworkConfig, *, finds_special_tokens: bool
) -> tokenizers.Tokenizer:
    try:
        tokenizer = tokenizers.Tokenizer.from_buffer(definition)
    except ValueError as error:
        raise InvalidArtifactError(f"tokenizer.json is damaged: {error!s:.300}") from None
    tokenizer.no_padding()
    tokenizer.no_truncation()
    tokenizer.encode_special_tokens = not finds_special_tokens
    if isinstance(tokenizer.model, tokenizers.models.BPE):
        tokenizer.model.dropout = None
    if config.verbatim and config.lowercase:
        own = [tokenizer.normalizer] if tokenizer.normalizer is not None else []
        tokenizer.normalizer = normalizers.Sequence([normalizers.Lowercase(), *own])
    return tokenizer
