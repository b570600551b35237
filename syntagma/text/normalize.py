"""The form of a text that models see, in which typographic and plain spellings are alike."""

import re
import unicodedata

EDGE_PUNCTUATION = "\"'()[],;:.!?"  # clings to words in text that is split only at spaces

STRAIGHT_QUOTES = {
    **dict.fromkeys("‘’‚‛ʼ＇", "'"),
    **dict.fromkeys("“”„‟＂", '"'),
}
_CURLY = re.compile(f"[{''.join(STRAIGHT_QUOTES)}]")

# Composition sorts each run of combining marks in quadratic time. As in Unicode's stream-safe
# format (UAX 15), a run longer than any script needs is normalised in pieces.
_LONG_RUN = re.compile(r"([^\w\s\x00-\x7f]{30})")


def normalize(text: str) -> str:
    """Compose to NFC and straighten quotes. The length may change, so take offsets first."""
    if text.isascii():
        return text
    composed = "".join(unicodedata.normalize("NFC", piece) for piece in _LONG_RUN.split(text))
    return _CURLY.sub(lambda quote: STRAIGHT_QUOTES[quote[0]], composed)


def fold(text: str) -> str:
    """The same for texts that differ only in case, composition or the style of quotes."""
    return normalize(text).casefold()
