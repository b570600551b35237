"""Spells letters as a keyboard without them would: "Łódź" as "lodz", and "bœuf" as "boeuf"."""

import re
import unicodedata
from functools import cache

_MARKS = (
    *range(0x300, 0x370),  # accents
    *range(0x5B0, 0x5BE),  # Hebrew's optional vowels
    *range(0x64B, 0x653),  # Arabic's
    0x640,  # and its stretching stroke
)
_SPELT_OUT = {
    "æ": "ae", "œ": "oe", "þ": "th", "ð": "d", "ı": "i", "ȷ": "j", "ŋ": "n", "ə": "e", "ĸ": "k",
    "ɛ": "e", "ɔ": "o",
}  # fmt: skip
_LATIN = (*range(0xC0, 0x2B0), *range(0x1E00, 0x1F00))
_VARIANT = re.compile(r"LATIN SMALL LETTER ([A-Z]) (?:WITH|BAR)")  # ł, ø, đ, ħ, ɓ...


def plain_letters(word: str) -> str:
    """The word must be case-folded already. Digits of every script become ASCII."""
    if word.isascii():
        return word
    if word[0].isdecimal():
        return "".join(str(unicodedata.decimal(character, character)) for character in word)
    bare = unicodedata.normalize("NFD", word).translate(_replacements())
    return unicodedata.normalize("NFC", bare)


@cache
def _replacements() -> dict[int, str]:
    names = ((point, _VARIANT.match(unicodedata.name(chr(point), ""))) for point in _LATIN)
    variants = {point: match[1].lower() for point, match in names if match}
    spelt_out = {ord(letter): spelling for letter, spelling in _SPELT_OUT.items()}
    return dict.fromkeys(_MARKS, "") | variants | spelt_out
