"""From a user's texts to the lines that a language model reads: a sentence each, tokens spaced."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from app.nlp.arrays import Ints
from app.nlp.text.normalize import normalize
from app.nlp.text.segmentation import Segmentation, Tokenizer

SPACE = "<space>"  # the token by which a character model knows white space

_FIELD = re.compile(r"\S+", re.ASCII)
_ASCII_SPACE = re.compile(r"\s", re.ASCII)
# A letter and its accents are kept together, since normalising may make them one character.
_CHARACTER = re.compile(r"\s+|.[\u0300-\u036f]*")
_ATTACHED = re.compile(r" (?=(?:[.,;:!?%)\]]+|n't|'(?:s|m|d|re|ve|ll))(?: |$))|(?<=[(\[$]) ")
_TEXTS_AT_ONCE = 2000


class Splitting(StrEnum):
    TOKENIZER = "tokenizer"
    WHITESPACE = "whitespace"
    CHARACTERS = "characters"


@dataclass(frozen=True, slots=True)
class Lines:
    lines: Sequence[str]
    firsts: Ints  # [texts], the index of each text's first line; a blank text has one empty line
    spans: Sequence[Sequence[tuple[int, int]]]  # of each line's tokens in its text, if asked for


@dataclass(frozen=True)
class Preprocessing:
    splitting: Splitting = Splitting.WHITESPACE
    lowercase: bool = False
    tokenizer: Tokenizer | None = None  # given exactly when it does the splitting

    def split(self, texts: Sequence[str], *, with_spans: bool = False) -> Lines:
        if self.tokenizer is not None:
            return self._split_sentences(self.tokenizer, texts, with_spans)
        pattern, lines = _FIELD, texts
        if self.splitting is Splitting.CHARACTERS:
            pattern, lines = _CHARACTER, [self._fold(_spell_out(text)) for text in texts]
        elif self.lowercase:
            lines = [text.lower() for text in texts]
        spanned = texts if with_spans else ()
        spans = [[token.span() for token in pattern.finditer(text)] for text in spanned]
        return Lines(lines, np.arange(len(texts)), spans)

    def extend(self, text: str, tokens: Sequence[str]) -> str:
        """Write tokens after a text, spaced as this way of splitting expects."""
        if self.splitting is Splitting.CHARACTERS:
            return text + "".join(" " if token == SPACE else token for token in tokens)
        ending = "".join(f" {token}" for token in tokens)
        if self.splitting is Splitting.TOKENIZER:
            ending = _ATTACHED.sub("", ending)
        return text + (ending if text[-1:].strip() else ending.lstrip(" "))

    def line(self, words: Sequence[str]) -> str:
        """The line for a sentence that the tokenizer has split."""
        if _ASCII_SPACE.search("".join(words)):
            words = [_ASCII_SPACE.sub("_", word) for word in words]
        return self._fold(" ".join(words))

    def _fold(self, line: str) -> str:
        return normalize(line).lower() if self.lowercase else normalize(line)

    def _split_sentences(
        self, tokenizer: Tokenizer, texts: Sequence[str], with_spans: bool
    ) -> Lines:
        lines: list[str] = []
        firsts: list[int] = []
        spans: list[list[tuple[int, int]]] = []
        for first in range(0, len(texts), _TEXTS_AT_ONCE):
            for segmentation in tokenizer.segment(texts[first : first + _TEXTS_AT_ONCE]):
                words, sentences = segmentation.words(), _sentences(segmentation)
                firsts.append(len(lines))
                lines += [self.line(words[sentence]) for sentence in sentences]
                if with_spans:
                    starts, ends = segmentation.starts.tolist(), segmentation.ends.tolist()
                    spans += [list(zip(starts[s], ends[s], strict=True)) for s in sentences]
        return Lines(lines, np.array(firsts, np.int64), spans)


PRETOKENIZED = Preprocessing()


def _sentences(segmentation: Segmentation) -> list[slice]:
    return [slice(words.start, words.stop) for words in segmentation.sentences()] or [slice(0)]


def _spell_out(text: str) -> str:
    return " ".join(SPACE if token.isspace() else token for token in _CHARACTER.findall(text))
