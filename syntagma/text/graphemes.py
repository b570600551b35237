"""A text with one character for each grapheme cluster, so that no tokenizer can split one."""

import re
import unicodedata
from array import array
from dataclasses import dataclass
from functools import cache

import numpy as np
import regex

from syntagma.core.arrays import Ints
from syntagma.text.normalize import STRAIGHT_QUOTES, normalize

_EXTENDERS = r"\p{GCB=Extend}\p{GCB=ZWJ}\p{GCB=SpacingMark}"
_INVISIBLE = "\u00ad\u200b\u200e\u200f\u2060\ufeff"  # soft hyphen, direction marks and their kin
_KEYCAP = "\u20e3"
_JOINER = regex.compile(
    rf"[{_EXTENDERS}{_INVISIBLE}\p{{GCB=Prepend}}\p{{GCB=RI}}\p{{GCB=L}}\p{{GCB=V}}\p{{GCB=T}}]"
)
# A cluster of UAX 29. Flags are paired here because \X takes quadratic time over a run of them.
GRAPHEME = regex.compile(rf"\p{{GCB=RI}}{{2}}[{_EXTENDERS}]*+|\X")
# The same, except that white space stands alone and invisible characters cling to what precedes.
_CLUSTER = regex.compile(
    rf"[\s\x1c-\x1f]|\p{{GCB=Prepend}}++(?=\s)|(?:{GRAPHEME.pattern})[{_INVISIBLE}]*+"
)
# No cluster bridges two ASCII characters in a row.
_UNUSUAL = re.compile(r"[^\x00-\x7f][^\x00-\x7f]*+(?:[\x00-\x7f][^\x00-\x7f]++)*+")


@dataclass(frozen=True, slots=True)
class Skeleton:
    text: str  # the first character of each cluster, normalised
    positions: Ints | None = None  # [clusters + 1] in the original; None where they are the same

    def original(self, indexes: Ints) -> Ints:
        return indexes if self.positions is None else self.positions[indexes]


def skeleton(text: str) -> Skeleton:
    if text.isascii():
        return Skeleton(text)
    unusual = without_ascii(text)
    if not _JOINER.search(unusual) and unicodedata.is_normalized("NFC", unusual):
        for curly in STRAIGHT_QUOTES.keys() & unusual:
            text = text.replace(curly, STRAIGHT_QUOTES[curly])
        return Skeleton(text)
    return _clustered(text)


def without_ascii(text: str) -> str:
    encoded = text.encode(errors="surrogatepass")
    return encoded.translate(None, bytes(range(128))).decode(errors="surrogatepass")


def _clustered(text: str) -> Skeleton:
    base = cache(_base)
    parts: list[str] = []
    lengths, single = array("i", [0]), array("i", [1])
    done = 0
    for run in _UNUSUAL.finditer(text):
        start, end = max(run.start() - 1, 0), min(run.end() + 1, len(text))
        clusters = _CLUSTER.findall(text[start:end])
        parts += text[done:start], "".join(map(base, clusters))
        lengths += single * (start - done)
        lengths.extend(map(len, clusters))
        done = end
    lengths += single * (len(text) - done)
    return Skeleton("".join([*parts, text[done:]]), np.cumsum(lengths, dtype=np.int32))


def _base(cluster: str) -> str:
    return _KEYCAP if _KEYCAP in cluster else normalize(cluster)[0]


def fold(text: str) -> str:
    """Lower-case a text without changing its length."""
    return text.replace("İ", "I").lower()
