"""From a user's texts to the lines that a language model reads: a sentence each, tokens spaced."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise

import numpy as np

from syntagma.core.arrays import Ints
from syntagma.core.work import checked, slices
from syntagma.text.normalize import normalize
from syntagma.text.segmentation import Segmentation, Tokenizer, segment_inputs
from syntagma.text.splitting import ASCII_FIELDS, BLANK_FIELDS, UNICODE_FIELDS
from syntagma.text.typography import Reading, read

SPACE = "<space>"  # the token by which a character model knows white space

_PARAGRAPH_BREAK = re.compile(r"\u2029|(?:(?>\r\n|[\n\r\x85\u2028])[^\S\n\r\x85\u2028]*+){2}")
_ASCII_SPACE = re.compile(r"\s", re.ASCII)
# A letter and its accents are kept together, since normalising may make them one character.
_CHARACTER = re.compile(r"\s+|.[\u0300-\u036f]*")
_ATTACHED = re.compile(r" (?=(?:[.,;:!?%)\]]+|n't|'(?:s|m|d|re|ve|ll))(?: |$))|(?<=[(\[$]) ")
_TEXTS_AT_ONCE = 2000


class Splitting(StrEnum):
    TOKENIZER = "tokenizer"
    WHITESPACE = "whitespace"
    CHARACTERS = "characters"
    UNICODE = "unicode"  # at any white space: stands in for the tokenizer that an export left out
    PLAIN = "plain"  # the same, for a tokenizer that reads the plain text
    BLANKS = "blanks"  # at spaces, tabs and line ends only, as the model has words with form feeds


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
        if self.splitting in (Splitting.UNICODE, Splitting.PLAIN):
            return self._split_paragraphs(texts, with_spans)
        pattern, lines = ASCII_FIELDS, texts
        if self.splitting is Splitting.CHARACTERS:
            pattern, lines = _CHARACTER, [self._fold(_spell_out(text)) for text in texts]
        elif self.lowercase:
            lines = [text.lower() for text in texts]
        if self.splitting is Splitting.BLANKS:
            pattern = BLANK_FIELDS
        else:
            lines = _without_feeds(lines)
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
        line = " ".join(words)
        if line.count(" ") >= len(words) or not line.isprintable():  # a word may hold a space
            line = " ".join([_ASCII_SPACE.sub("_", word) for word in words])
        return self._fold(line)

    def _fold(self, line: str) -> str:
        return normalize(line).lower() if self.lowercase else normalize(line)

    def _split_paragraphs(self, texts: Sequence[str], with_spans: bool) -> Lines:
        lines: list[str] = []
        firsts: list[int] = []
        spans: list[list[tuple[int, int]]] = []
        for text in checked(texts):
            firsts.append(len(lines))
            reading = read(text) if self.splitting is Splitting.PLAIN else Reading(text)
            for start, end in _paragraphs(reading.text):
                lines.append(self.line(UNICODE_FIELDS.findall(reading.text, start, end)))
                if with_spans:
                    words = checked(UNICODE_FIELDS.finditer(reading.text, start, end))
                    spans.append([reading.span(*word.span()) for word in words])
        return Lines(lines, np.array(firsts, np.int64), spans)

    def _split_sentences(
        self, tokenizer: Tokenizer, texts: Sequence[str], with_spans: bool
    ) -> Lines:
        lines: list[str] = []
        firsts: list[int] = []
        spans: list[list[tuple[int, int]]] = []
        for batch in slices(len(texts), _TEXTS_AT_ONCE):
            for segmentation in checked(segment_inputs(tokenizer, texts[batch])):
                words, sentences = segmentation.words(), _sentences(segmentation)
                firsts.append(len(lines))
                lines += [self.line(words[sentence]) for sentence in sentences]
                if with_spans:
                    starts, ends = segmentation.starts.tolist(), segmentation.ends.tolist()
                    # Checked, as one call would hold the GIL through a million-word sentence.
                    bounds = list(checked(zip(starts, ends, strict=True)))
                    spans += [bounds[sentence] for sentence in sentences]
        return Lines(lines, np.array(firsts, np.int64), spans)


PRETOKENIZED = Preprocessing()


def _sentences(segmentation: Segmentation) -> list[slice]:
    ends = segmentation.sentence_ends.tolist()
    return list(map(slice, [0, *ends], ends)) or [slice(0)]


def _paragraphs(text: str) -> list[tuple[int, int]]:
    bounds = [0, *(gap.end() for gap in _PARAGRAPH_BREAK.finditer(text)), len(text)]
    return [(start, end) for start, end in pairwise(bounds) if text[start:end].strip()] or [(0, 0)]


def _without_feeds(lines: Sequence[str]) -> Sequence[str]:
    """Form feeds and vertical tabs as spaces, since a vocabulary may take them for letters."""
    joined = "".join(lines)
    if "\f" not in joined and "\v" not in joined:
        return lines
    return [line.replace("\f", " ").replace("\v", " ") for line in lines]


def _spell_out(text: str) -> str:
    return " ".join(SPACE if token.isspace() else token for token in _CHARACTER.findall(text))
