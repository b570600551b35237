"""Turns text into version 1 of the terms of keyword search, which stored models also use."""

import threading
import unicodedata
from collections import Counter
from functools import cache
from itertools import chain

import Stemmer

from syntagma.core.errors import InvalidInputError
from syntagma.text.normalize import normalize
from syntagma.text.splitting import SEARCH_TERMS
from syntagma.text.word_cache import WordCache

NO_LANGUAGE = "none"

_STEMMERS = {
    "ar": "arabic", "ca": "catalan", "da": "danish", "de": "german", "el": "greek",
    "en": "english", "es": "spanish", "et": "estonian", "eu": "basque", "fi": "finnish",
    "fr": "french", "ga": "irish", "hi": "hindi", "hu": "hungarian", "hy": "armenian",
    "id": "indonesian", "it": "italian", "lt": "lithuanian", "ne": "nepali", "nl": "dutch",
    "no": "norwegian", "pt": "portuguese", "ro": "romanian", "ru": "russian", "sr": "serbian",
    "sv": "swedish", "ta": "tamil", "tr": "turkish", "yi": "yiddish",
}  # fmt: skip

_ENGLISH_FUNCTION_WORDS = """
    a an the this that these those some any each every either neither both all such another other
    i me my we us our you your he him his she her it its they them their there here
    what which who whom whose when where why how whether
    am is are was were be been being do does did done have has had having
    can could may might must shall should will would
    about as at by for from in into of on onto than to upon with within
    and but or nor if so then because while also not no very too s t d ll m re ve
"""

_ACCENTS = dict.fromkeys(range(0x300, 0x370))
_INVISIBLE = dict.fromkeys((0xAD, 0x200C, 0x200D, 0x2060, 0xFEFF))


def language_code(language: str) -> str:
    """The ISO 639-1 code of a language given by code or by English name."""
    wanted = language.lower()
    for code, name in (*_STEMMERS.items(), (NO_LANGUAGE, NO_LANGUAGE)):
        if wanted in (code, name):
            return code
    raise InvalidInputError(
        f"language: there is no stemmer for {language!r}. Choose from {', '.join(_STEMMERS)}, "
        f"or {NO_LANGUAGE!r} to match words unstemmed.",
        code="unknown_language",
    )


class Analyzer:
    """Terms are runs of letters and digits: case-folded, stemmed, unaccented, in UTF-8."""

    def __init__(self, language: str) -> None:
        code = language_code(language)
        self._stemmer = Stemmer.Stemmer(_STEMMERS[code], 0) if code in _STEMMERS else None
        self._stemming = threading.Lock()  # a stemmer keeps its word in its own buffer
        self._terms = WordCache(self._analyze)
        self.function_words = frozenset(_ENGLISH_FUNCTION_WORDS.split() if code == "en" else ())
        self._content_terms = WordCache(self._analyze_content, capacity=20_000)

    def terms(self, text: str) -> list[bytes]:
        return list(chain.from_iterable(map(self._terms.__getitem__, text.split())))

    def query(self, text: str) -> Counter[bytes]:
        """Function words are indexed, but count only in a query that has nothing else."""
        content = Counter(chain.from_iterable(map(self._content_terms.__getitem__, text.split())))
        return content or Counter(self.terms(text))

    def stem(self, word: str) -> str:
        if self._stemmer is None:
            return word
        with self._stemming:
            return str(self._stemmer.stemWord(word))

    def _analyze(self, chunk: str) -> tuple[bytes, ...]:
        return tuple(map(self._term, _words(chunk)))

    def _analyze_content(self, chunk: str) -> tuple[bytes, ...]:
        return tuple(self._term(word) for word in _words(chunk) if word not in self.function_words)

    def _term(self, word: str) -> bytes:
        word = self.stem(word)
        if not word.isascii():
            word = unicodedata.normalize("NFD", word).translate(_ACCENTS)
        return word.encode()


@cache
def analyzer_for(language: str) -> Analyzer:
    """One analyzer for each language, so that collections share its cache."""
    return Analyzer(language)


def _words(chunk: str) -> list[str]:
    if chunk.isascii():
        return SEARCH_TERMS.findall(chunk.lower())
    words = SEARCH_TERMS.findall(normalize(chunk).translate(_INVISIBLE))
    return [unicodedata.normalize("NFKC", word).casefold() for word in words]
