"""What the model sees of a text: lower-case words, numbered by frequency.

Letter case and quotation marks are dropped, and names are left out of the vocabulary, so none of
them can move a score. A run of characters between spaces is read without regard to its neighbours.
"""

import html
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np

from syntagma.core.arrays import Array, Ints
from syntagma.core.work import checked
from syntagma.text.normalize import normalize

UNKNOWN = 0

_TOKEN = re.compile(
    r"""
    (?P<opaque> (?:https?://|www\.)\S+ | @\w+ | \[(?:name|religion)\]
              | \w{1,40}+\.(?:com|org|net)\b )
    | (?P<smile> [:;=]-?(?:\)+|[dp](?!\w)) | <3+(?!\d) | \^_?\^ )
    | (?P<frown> [:=]'?-?\(+ | :-?/$ | </3 | -_+- )
    | (?P<rating> \d\d?/(?:10|5)(?![\d/]) )
    | (?P<number> \d+(?:[.,:/]\d+)+ | \d{3,} )
    | (?P<word> \#?[^\W_]+(?:'[^\W_]+)? )
    | (?P<stop> [.!?…]+ )
    | (?P<dash> --+ | [–—] )
    | [^\w'"`´«»‹›「」\-\u200b-\u200f\ufe0e\ufe0f\ufeff\U0001f3fb-\U0001f3ff]
    """,
    re.VERBOSE,
)
_FIXED = {"opaque": "", "number": "", "smile": ":)", "frown": ":(", "dash": "--"}
_STRETCHED = re.compile(r"([a-z])\1{2,}")
_WORD_AND_MARKS = re.compile(r"""["“]?(#?)(?!www\.)([a-z]+)([.,!?:;)"”…]*)""")
_CAPITALISED = re.compile(r" (?<=[a-z,] )([A-Z][^\W\d_]+)")
_ABBREVIATIONS = frozenset(["mr.", "mrs.", "ms.", "dr.", "prof.", "st.", "vs.", "e.g.", "i.e."])
_AUXILIARIES = "do does did is are was were has have had could would should must need"
_NEGATED = {
    **{verb: verb for verb in _AUXILIARIES.split()},
    **{"ca": "can", "wo": "will", "ai": "is", "sha": "shall"},
}
# Most of these are rare, and each would learn the polarity of the company that it keeps.
_AMPLIFIERS = """absolutely altogether awfully decidedly downright enormously exceedingly
exceptionally extraordinarily hugely immeasurably immensely incredibly infinitely insanely intensely
massively outright overwhelmingly profoundly remarkably supremely thoroughly totally tremendously
unbelievably uncommonly undeniably unquestionably utterly vastly wholly wildly"""
_RESPELLINGS: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(_AMPLIFIERS.split(), ("extremely",)),
    **{stem + end: (verb, "not") for stem, verb in _NEGATED.items() for end in ("n't", "nt")},
    "cannot": ("can", "not"),
}
_CLITICS = frozenset(["s", "m", "re", "ve", "ll", "d"])

_LONGEST_WORD = 40
_CACHED_CHUNKS = 25_000
_NAME_ODDS = 2.5  # a name is capitalised inside a sentence this many times as often as not
_HASHTAG_WORDS = 10_000  # a hashtag is cut into words of this rank or better
_SHORT_HASHTAG_WORDS = 150  # and if they have one or two letters, of this rank


def split_chunk(chunk: str) -> list[str]:
    """The tokens of a text that has no spaces, with "" for an address, a handle or a figure."""
    if "&" in chunk and len(chunk) <= _LONGEST_WORD:
        chunk = html.unescape(chunk)
    chunk = normalize(chunk).lower()
    if chunk in _ABBREVIATIONS:
        return [""]
    if chunk.isalpha():
        return list(_RESPELLINGS.get(chunk, (chunk,)))
    tokens: list[str] = []
    for match in _TOKEN.finditer(chunk):
        kind, token = match.lastgroup, match[0]
        if kind == "word":
            stem, _, clitic = token.partition("'")
            parts = (stem, f"'{clitic}") if clitic in _CLITICS else (token,)
            tokens += _RESPELLINGS.get(token, parts)
        elif kind == "stop":
            tokens.append(_plain_stop(token))
        else:
            tokens.append(_FIXED.get(kind or "", token))
    return tokens


def _plain_stop(marks: str) -> str:
    if "?" in marks:
        return "?" if len(marks) == 1 else "?!"
    if "!" in marks:
        return "!" if len(marks) == 1 else "!!"
    return "." if marks == "." else "..."


@dataclass(frozen=True, slots=True)
class Texts:
    words: Ints  # [words of all texts], int32
    bounds: Ints  # [texts + 1], int64

    def lengths(self) -> Ints:
        return self.bounds[1:] - self.bounds[:-1]


class Vocabulary:
    def __init__(self, words: Sequence[str]) -> None:
        """`words` run from most to least frequent, after "" for the unknown word."""
        self.words = words
        self._numbers = {word: number for number, word in enumerate(words)}
        self._plain = {
            word: number
            for word, number in self._numbers.items()
            if word.isalpha() and word not in _RESPELLINGS
        }
        self._read_short = lru_cache(_CACHED_CHUNKS)(self._read_short_chunk)

    @classmethod
    def learn(
        cls, texts: Iterable[str], known: Iterable[str], *, size: int, hide_names: bool
    ) -> Self:
        """Take the commonest words of the texts, and then `known` words while there is room."""
        chunks: Counter[str] = Counter()
        capitalised: Counter[str] = Counter()
        for text in texts:
            chunks.update(text.split())
            capitalised.update(_CAPITALISED.findall(text))
        counts: Counter[str] = Counter()
        lower = Counter(known)
        for chunk, count in chunks.items():
            for token in split_chunk(chunk):
                counts[token] += count
                if token in chunk or not token.isalpha():
                    lower[token] += count
        upper: Counter[str] = Counter()
        for word, count in capitalised.items():
            upper[word.lower()] += count if word.istitle() else 0
        ranked = dict.fromkeys([word for word, _ in counts.most_common()] + list(lower))
        kept = [
            word
            for word in ranked
            if 0 < len(word) <= _LONGEST_WORD
            and not word.startswith("#")
            and not (word[0].isalpha() and _STRETCHED.search(word))
            and not (hide_names and upper[word] >= _NAME_ODDS * lower[word])
        ]
        return cls(["", *kept[: size - 1]])

    def read(self, texts: Iterable[str]) -> Texts:
        """A run of unknown words counts as one, so that a name reads alike at any length."""
        words: list[int] = []
        bounds = [0]
        plain, read_short, append = self._plain.get, self._read_short, words.append
        for text in checked(texts):
            last = None
            for chunk in text.lower().split():
                if word := plain(chunk):
                    append(last := word)
                    continue
                is_short = len(chunk) <= _LONGEST_WORD
                for word in read_short(chunk) if is_short else self._read_chunk(chunk):
                    if word != UNKNOWN or last != UNKNOWN:
                        append(last := word)
            bounds.append(len(words))
        return Texts(np.array(words, np.int32), np.array(bounds, np.int64))

    def flags(self, words: Iterable[str]) -> Array:
        """Whether each word of the vocabulary is one of these."""
        flags = np.zeros(len(self.words), np.bool_)
        flags[[self._numbers[word] for word in words if word in self._numbers]] = True
        return flags

    def _read_short_chunk(self, chunk: str) -> tuple[int, ...]:
        """As `_read_chunk`, but quicker for a word or hashtag and the marks after it."""
        parts = _WORD_AND_MARKS.fullmatch(chunk)
        if parts is None or chunk in _ABBREVIATIONS:
            return self._read_chunk(chunk)
        hashtag, word, marks = parts.groups()
        words = self._read_hashtag(word) if hashtag else self._read_word(word)
        return (*words, *self._read_short(marks)) if marks else tuple(words)

    def _read_word(self, word: str) -> list[int]:
        if word in _RESPELLINGS:
            return [self._numbers.get(part, UNKNOWN) for part in _RESPELLINGS[word]]
        return [self._numbers.get(word) or self._read_stretched(word)]

    def _read_chunk(self, chunk: str) -> tuple[int, ...]:
        words: list[int] = []
        for token in split_chunk(chunk):
            if token in self._numbers:
                words.append(self._numbers[token])
            elif len(token) > _LONGEST_WORD:
                words.append(UNKNOWN)
            elif token.startswith("#"):
                words += self._read_hashtag(token[1:])
            else:
                words.append(self._read_stretched(token))
        return tuple(words)

    def _read_stretched(self, token: str) -> int:
        """Read "goooood" as "good" and "loooove" as "love"."""
        if not _STRETCHED.search(token):
            return UNKNOWN
        spellings = (_STRETCHED.sub(letters, token) for letters in (r"\1\1", r"\1"))
        numbers = (self._numbers[word] for word in spellings if word in self._numbers)
        return min(numbers, default=UNKNOWN)

    def _read_hashtag(self, tag: str) -> list[int]:
        """Cut into common words, longest first. A tag that does not divide is unknown."""
        if tag in self._plain:
            return [self._plain[tag]]
        words = []
        while tag:
            for end in range(min(len(tag), 14), 0, -1):
                word = self._plain.get(tag[:end])
                if word and word < (_HASHTAG_WORDS if end > 2 else _SHORT_HASHTAG_WORDS):
                    break
            else:
                return [UNKNOWN]
            words.append(word)
            tag = tag[end:]
        return words
