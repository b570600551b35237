"""How often each language uses each word. Needs `pip install wordfreq justext Django`."""

import gettext
import gzip
import re
from collections import Counter
from collections.abc import Iterator
from importlib import import_module
from importlib.metadata import distribution
from pathlib import Path

import regex

from syntagma.tasks.language.words import folded, split_words

_WORDFREQ_CODES = {"fil": "tl", "nb": "no", "sh": "hr"}
_WORDFREQ_WORDS = 30_000
_WORDFREQ_TOTAL = 10**8

# The languages that wordfreq lacks, each with its name in jusText, if it has a list there.
_OTHERS = {
    **{"af": "Afrikaans", "az": "Azerbaijani", "be": "Belarusian", "cy": "Welsh"},
    **{"eo": "Esperanto", "et": "Estonian", "eu": "Basque", "ga": "Irish", "gu": "Gujarati"},
    **{"hy": "Armenian", "ka": "Georgian", "kk": "Kazakh", "km": None, "kn": "Kannada"},
    **{"ml": "Malayalam", "mn": None, "mr": "Marathi", "mt": "Maltese", "my": None, "ne": "Nepali"},
    **{"pa": None, "sq": "Albanian", "sr": "Serbian", "sw": "Swahili", "te": "Telugu"},
    **{"th": None, "uz": "Uzbek"},
}
_RANKED_TOTAL = 30_000  # a ranked list counts as much as a text of this many words
_PLACEHOLDER = re.compile(r"%\(\w+\)\w|%\w|\{\w*\}|<[^>]*>")
_LATIN = regex.compile(r"\p{Latin}")


def frequent_languages() -> dict[str, Counter[str]]:
    wordfreq, found = import_module("wordfreq"), {}
    for code in wordfreq.available_languages("small"):
        counts = Counter[str]()
        frequencies = Counter(wordfreq.get_frequency_dict(code, "small"))
        for entry, share in frequencies.most_common(_WORDFREQ_WORDS):
            for word in split_words(entry):
                counts[folded(word)] += round(share * _WORDFREQ_TOTAL)
        found[_WORDFREQ_CODES.get(code, code)] = _in_own_script(counts)
    found["zh"] += Counter({old: found["zh"][new] // 2 for old, new in _traditional_characters()})
    return found


def other_languages() -> dict[str, Counter[str]]:
    found = {}
    for code, name in _OTHERS.items():
        counts = Counter(folded(word) for text in _messages(code) for word in split_words(text))
        if name:
            ranked = _file("justext", f"justext/stoplists/{name}.txt").read_text(encoding="utf-8")
            for rank, entry in enumerate(ranked.split(), 2):
                for word in split_words(entry):
                    counts[folded(word)] += max(1, round(0.1 * _RANKED_TOTAL / rank))  # Zipf's law
        found[code] = _in_own_script(counts)
    return found


def _in_own_script(counts: Counter[str]) -> Counter[str]:
    """Every source holds some English. In a language of another script, it is easily left out."""
    latin = Counter({word: count for word, count in counts.items() if _LATIN.search(word)})
    return latin if 2 * latin.total() > counts.total() else counts - latin


def _traditional_characters() -> Iterator[tuple[str, str]]:
    """With the simplified form of each, which is all that wordfreq lists."""
    with gzip.open(_file("wordfreq", "wordfreq/data/_chinese_mapping.msgpack.gz")) as file:
        table = import_module("msgpack").load(file, strict_map_key=False)
    return ((chr(old), new) for old, new in table.items())


def _messages(code: str) -> Iterator[str]:
    """Django's messages in the language, less those that were left in English."""
    for path in sorted(_file("Django", "django").glob(f"**/locale/{code}/LC_MESSAGES/*.mo")):
        with path.open("rb") as file:
            catalogue = vars(gettext.GNUTranslations(file))["_catalog"]
        for english, text in catalogue.items():
            if english and text != english:
                yield _PLACEHOLDER.sub(" ", text)


def _file(package: str, name: str) -> Path:
    return Path(str(distribution(package).locate_file(name)))
