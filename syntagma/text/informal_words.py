"""Splits informal text, giving emoticons, contractions and amplifiers one spelling each."""

import html
import re

from syntagma.text.normalize import normalize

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
ABBREVIATIONS = frozenset(["mr.", "mrs.", "ms.", "dr.", "prof.", "st.", "vs.", "e.g.", "i.e."])
_AUXILIARIES = "do does did is are was were has have had could would should must need"
_NEGATED = {
    **{verb: verb for verb in _AUXILIARIES.split()},
    **{"ca": "can", "wo": "will", "ai": "is", "sha": "shall"},
}
# Most of these are rare, and each would learn the polarity of the words around it.
_AMPLIFIERS = """absolutely altogether awfully decidedly downright enormously exceedingly
exceptionally extraordinarily hugely immeasurably immensely incredibly infinitely insanely intensely
massively outright overwhelmingly profoundly remarkably supremely thoroughly totally tremendously
unbelievably uncommonly undeniably unquestionably utterly vastly wholly wildly"""
RESPELLINGS: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(_AMPLIFIERS.split(), ("extremely",)),
    **{stem + end: (verb, "not") for stem, verb in _NEGATED.items() for end in ("n't", "nt")},
    "cannot": ("can", "not"),
}
_CLITICS = frozenset(["s", "m", "re", "ve", "ll", "d"])

LONGEST_WORD = 40


def split_chunk(chunk: str) -> list[str]:
    """The tokens of a text that has no spaces, with "" for an address, a handle or a figure."""
    if "&" in chunk and len(chunk) <= LONGEST_WORD:
        chunk = html.unescape(chunk)
    chunk = normalize(chunk).lower()
    if chunk in ABBREVIATIONS:
        return [""]
    if chunk.isalpha():
        return list(RESPELLINGS.get(chunk, (chunk,)))
    tokens: list[str] = []
    for match in _TOKEN.finditer(chunk):
        kind, token = match.lastgroup, match[0]
        if kind == "word":
            stem, _, clitic = token.partition("'")
            parts = (stem, f"'{clitic}") if clitic in _CLITICS else (token,)
            tokens += RESPELLINGS.get(token, parts)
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
