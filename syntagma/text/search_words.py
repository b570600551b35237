"""The words of keyword search, in version 2 of its terms. `analyzer` has version 1.

Stored collections depend on these rules, so a change to them needs a new version.
"""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import regex

from syntagma.core.work import checked
from syntagma.text.analyzer import analyzer_for, language_code
from syntagma.text.letters import plain_letters
from syntagma.text.normalize import normalize
from syntagma.text.splitting import UNSPACED_SCRIPTS
from syntagma.text.typography import plain
from syntagma.text.word_cache import WordCache

_LETTER = rf"[\p{{L}}--[{UNSPACED_SCRIPTS}]]"
_WORD = regex.compile(
    rf"""(?P<before>(?<![\p{{L}}\p{{N}}.])[.\#@\p{{Sc}}])?
    (?:
        (?P<named>(?<![\p{{L}}\p{{N}}])[A-Za-z](?:\#|\+\+|[+♭](?!\p{{L}}))|^[A-Z][-*](?=[,.;)]?$))
      | (?P<letters>{_LETTER}[{_LETTER}\p{{M}}]{{0,127}})
      | (?P<number>
            (?:[0-9]{{1,3}}(?:,[0-9]{{3}}){{1,6}}(?![0-9])|\p{{N}}{{1,64}})(?:\.\d{{1,20}}){{0,7}}
        )
      | (?P<sign>[{UNSPACED_SCRIPTS}]\p{{M}}{{0,8}}|\p{{Emoji_Presentation}})
    )
    (?P<after>(?:\+\+?|[\#%])(?![\p{{L}}]))?""",
    regex.VERSION1 | regex.VERBOSE,
)
_ENDS_PHRASE = re.compile(r"""[.,;:!?][)\]"']*$""")
_EXCESS_MARKS = regex.compile(r"(?<=\p{M}{8})\p{M}+")  # normalising them takes quadratic time
# NFKC would make letters of the first two, and join them to the word.
_BEFORE_NFKC = str.maketrans("™℠♯\u2010\u2011", "  #--", "\u200c\u200d")

# Text without spaces is read a piece at a time, which bounds its memory. Words stay whole.
_LONG_CHUNK = 1000
_PIECE = re.compile(rf".{{1,{_LONG_CHUNK}}}\w{{0,128}}")

_LINKS = frozenset("-'.&_")  # "wi-fi", "O'Brien", "node.js", "AT&T"
_MOST_LINKED = 4
_CLITICS = frozenset(("s", "t", "d", "ll", "m", "re", "ve"))
_NEVER_NAMES = frozenset(("and", "or", "not", "the"))  # in capitals, these are only emphasis


class Word(NamedTuple):
    """A run of letters, a number, or a character of a script without spaces. Fields are UTF-8."""

    stem: bytes
    spelling: bytes  # case-folded and unaccented
    mark: bytes = b""  # what sets it apart from the plain word: "IT", ".net", "s21+", "$5"
    is_function: bool = False
    is_number: bool = False
    is_letters: bool = False


class Chunk(NamedTuple):
    """What stands between two spaces."""

    words: tuple[Word, ...]
    compounds: tuple[tuple[range, Word], ...]  # linked words, and the one word that they spell
    ends_phrase: bool
    has_number: bool


class WordReader:
    def __init__(self, language: str) -> None:
        self.is_english = language_code(language) == "en"
        self._analyzer = analyzer_for(language)
        self._chunks = WordCache(self.chunk, capacity=20_000)

    def chunks(self, text: str) -> list[Chunk]:
        return [*map(self._chunks.__getitem__, checked(split_chunks(text)))]

    def chunk(self, written: str) -> Chunk:
        if written.isascii() and written.isalpha() and len(written) <= 128:  # as most are
            return Chunk((self._letters(written, "", in_chunk=False),), (), False, False)
        if not written.isascii():
            written = normalize(_EXCESS_MARKS.sub("", written)).translate(_BEFORE_NFKC)
            written = unicodedata.normalize("NFKC", written)
        matches = [*_WORD.finditer(written)]
        has_number = any(match["number"] for match in matches)
        words = tuple(self._word(match, has_number) for match in matches)
        compounds = tuple(self._compounds(matches)) if len(words) > 1 else ()
        return Chunk(words, compounds, bool(_ENDS_PHRASE.search(written[-8:])), has_number)

    def word(self, letters: str) -> Word:
        """A run of letters that is case-folded already."""
        spelling = plain_letters(letters)
        # Other languages' stemmers know their endings by the accents.
        stemmed = self._analyzer.stem(spelling if self.is_english else letters.replace("œ", "oe"))
        return Word(plain_letters(stemmed).encode(), spelling.encode(), is_letters=True)

    def _word(self, match: regex.Match[str], in_code: bool) -> Word:
        before, after = match["before"] or "", match["after"] or ""
        if letters := match["letters"]:
            is_clitic = match.string.endswith("'", 0, match.start())
            word = self._letters(letters, before + after, in_chunk=in_code, is_clitic=is_clitic)
        else:
            written = match["number"] or match["named"] or match["sign"]
            spelling = plain_letters(written.casefold().replace(",", "")).encode()
            is_number = bool(match["number"])
            # The mark tells 2.10 from 2.10.1, which has 2.10 among its terms.
            mark = b"=" + spelling if is_number and b"." in spelling else b""
            word = Word(spelling, spelling, mark, is_number=is_number)
        if before or after:
            return word._replace(mark=before.encode() + word.spelling + after.encode())
        return word

    def _letters(
        self, written: str, symbols: str, *, in_chunk: bool, is_clitic: bool = False
    ) -> Word:
        folded = written.casefold()
        word = self.word(folded)
        if folded not in self._analyzer.function_words or (folded in _CLITICS and not is_clitic):
            return word
        is_name = written.isupper() and not is_clitic and folded not in _NEVER_NAMES
        mark = written.encode() if is_name and not in_chunk else b""
        return word._replace(mark=mark, is_function=not (in_chunk or symbols))

    def _compounds(self, matches: list[regex.Match[str]]) -> Iterator[tuple[range, Word]]:
        breaks = [
            place
            for place, (left, right) in enumerate(pairwise(matches), 1)
            if not (left["letters"] and right["letters"])
            or left.string[left.end() : right.start()] not in _LINKS
        ]
        for first, end in pairwise([0, *breaks, len(matches)]):
            parts = [match["letters"] for match in matches[first:end]]
            if 1 < len(parts) <= _MOST_LINKED:
                yield range(first, end), self.word("".join(parts).casefold())


def split_chunks(text: str) -> list[str]:
    # Tags stay words, because a manual about HTML must be able to find <video>.
    chunks = plain(text.replace("<", "< ")).split()
    if len(text) > _LONG_CHUNK and max(map(len, chunks), default=0) > _LONG_CHUNK:
        return [piece for chunk in chunks for piece in _PIECE.findall(chunk)]
    return chunks


@cache
def reader_for(language: str) -> WordReader:
    """One reader for each language, so that collections share its cache."""
    return WordReader(language)
