"""A rough English pronunciation, in the manner of Metaphone (Philips 1990) but keeping vowels."""

import re
import unicodedata
from collections.abc import Sequence

# In order. A capital is a sound that later rules must leave alone.
_RULES = (
    (r"'", ""),
    (r"^(?:[gkp]n|mn)", "n"),
    (r"^wr|^rh", "r"),
    (r"^ps|^x", "s"),
    (r"^wh", "w"),
    (r"m[bn]$", "m"),
    (r"gn(?=$|s$|ed$|ing$|ment)", "n"),
    (r"ph", "f"),
    (r"(?<=[aeiou])gh", ""),
    (r"sch", "sk"),
    (r"ch(?=[rln])|ck|cq|q", "k"),
    (r"t?ch|sh|(?<=\w)(?<!^s)(?:ss?|t|s?c)i(?=[aou]|en)|(?<=\w)t(?=ur[aei])", "S"),
    (r"th", "T"),
    (r"x", "ks"),
    (r"c(?=[eiy])|z", "s"),
    (r"c", "k"),
    (r"d?g(?=[eiy])", "j"),
    (r"ku(?=[aeio])", "kW"),
    (r"(?<=[^aeiou\n])le(?=[sd]?$)", "al"),
    (r"(?<=\w\w[^aeiou\n])e(?=[sd]?$|ly$|ment|ful|less)", ""),
    (r"(?<=\w)h|(?<=[aeiou])w(?![aeiou])", ""),
    (r"(?:[aeiou]|(?<=\w)y)+(?:r+(?![aeiouyr]))?", "a"),
    (r"W", "w"),
    (r"(\w)\1+", r"\1"),
)
_COMPILED = [(re.compile(pattern, re.MULTILINE), sound) for pattern, sound in _RULES]
_ACCENT = re.compile("[\u0300-\u036f]")


def phonetic_keys(words: Sequence[str]) -> list[str]:
    """Lower-case words that sound alike get like keys: "fisix" and "physics" are "fasaks"."""
    text = _ACCENT.sub("", unicodedata.normalize("NFD", "\n".join(words)))
    for pattern, sound in _COMPILED:
        text = pattern.sub(sound, text)
    return text.split("\n") if words else []
