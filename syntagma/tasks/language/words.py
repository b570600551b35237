"""The words of a text that can tell its language. Saved models depend on every detail here."""

import re
import unicodedata

import regex

from syntagma.text.typography import plain

_WINDOW = 400  # characters
_WINDOWS = 3

# Addresses, handles, hashtags, paths, file names and identifiers belong to no language.
_NOT_PROSE = re.compile(r"(?<![!-~])(?=[!-~]*?(?:[@#_=\\{]|://|[a-z]\.[a-z]{2}))[!-~]+")
_LAUGHTER = re.compile(r"(?i)\b[ab]?(?:h{1,2}[aeiou]{1,2}){2,}h?\b")
_STRETCHED = re.compile(r"(.)\1\1+")
# Vowel points, which most writers leave out, and the dot that "İ" keeps in lower case.
_OPTIONAL_MARKS = re.compile("[\u0307\u0591-\u05c7\u0640\u064b-\u0652]")
_IDEOGRAPH = r"\p{Han}\p{Hiragana}\p{Katakana}"
_UNSPACED = r"\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}"
_WORD = regex.compile(
    rf"(?V1)[{_IDEOGRAPH}]|[[{_UNSPACED}]&&[\p{{L}}\p{{M}}]]{{1,4}}"
    rf"|\p{{L}}[[\p{{L}}\p{{M}}\d]--[{_IDEOGRAPH}{_UNSPACED}]]*|\d[a-zA-Z\d]*"
)
_ASCII_WORD = re.compile(r"[a-zA-Z\d]+")
_CUT_WORDS = re.compile(r"^\S{1,20} | \S{1,20}$")  # at the edges of a sample
_DIGIT = re.compile(r"\d")


def split_words(text: str) -> list[str]:
    """In their own case. Scripts without spaces are cut into characters, or short pieces."""
    if text.isascii():
        words: list[str] = _ASCII_WORD.findall(text)
    else:
        words = _WORD.findall(_OPTIONAL_MARKS.sub("", unicodedata.normalize("NFKC", text)))
    return [word for word in words if word.isalpha() or not _DIGIT.search(word)]


def folded(word: str) -> str:
    return word.casefold().replace("\u0307", "")


def telling_words(text: str) -> dict[str, bool]:
    """The distinct words of a text, or of samples of a long one, and whether each may be a name."""
    prose = _STRETCHED.sub(r"\1\1", _NOT_PROSE.sub(" ", plain(_sampled(text))))
    words = split_words(_LAUGHTER.sub(" ", prose))
    has_case = not prose.isupper()
    found = {folded(word): has_case and word[0].isupper() for word in words[1:]}
    if words:
        # A capital on the first word says nothing, unless the next has one too.
        found[folded(words[0])] = has_case and len(words) > 1 and " ".join(words[:2]).istitle()
    return found


def _sampled(text: str) -> str:
    if len(text) <= _WINDOWS * _WINDOW:
        return text
    step = len(text) // _WINDOWS
    starts = range((step - _WINDOW) // 2, _WINDOWS * step, step)
    return " ".join(_CUT_WORDS.sub("", text[start : start + _WINDOW]) for start in starts)
