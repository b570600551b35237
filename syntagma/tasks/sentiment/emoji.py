"""Emoji as words, for a transformer whose vocabulary has none of them."""

import re
import unicodedata

_PICTOGRAPH = re.compile("([\u2600-\u27bf\u2b50\U0001f300-\U0001faff])(?:\ufe0f?\\1)*\ufe0f?")
_SKIN_TONES = range(0x1F3FB, 0x1F400)


def name_emoji(text: str) -> str:
    """Write each emoji, or run of the same one, as its Unicode name in brackets."""
    return text if text.isascii() else _PICTOGRAPH.sub(_name, text)


def _name(run: re.Match[str]) -> str:
    name = "" if ord(run[1]) in _SKIN_TONES else unicodedata.name(run[1], "")
    return f" ({name.lower()}) " if name else " "
