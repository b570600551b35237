"""Read plain text as it stands. Form feeds end pages, and an underlined line is a heading."""

import re

from syntagma.formats.documents.charsets import decode
from syntagma.formats.documents.composer import Composer, Extracted, one_line, tidied

_UNDERLINED = re.compile(
    r"(?:\A\n*+|(?<=\n\n))(?:[=~*#^-]{3,}+[ \t]*+\n)?+[ \t]*+(?P<name>[^\W_][^\n]{0,120}+)\n"
    r"[ \t]*+(?P<rule>[=~*#^-])(?P=rule){2,}+[ \t]*+(?:\n|\Z)"
)
_TITLE_LINE = re.compile(r"\s*+([^\W_][^\n]{0,79})(?<![.,;:!\s])[ \t]*\n[ \t]*\n\s*\S")


def read(data: bytes, encoding: str | None, max_chars: int) -> Extracted:
    warnings: list[str] = []
    text = tidied(decode(data, encoding, warnings)).rstrip()
    composer = Composer(max_chars)
    is_paged = "\f" in text
    heading = None
    for number, page in enumerate(re.finditer(r"([^\f]*)\f?", text), 1):
        done, place = 0, number if is_paged else None
        if is_paged:
            composer.start_section(page=place, heading=heading)
        for found in _UNDERLINED.finditer(page[1]):
            composer.write_verbatim(page[1][done : found.start()])
            done, heading = found.start(), one_line(found["name"])
            composer.start_section(page=place, heading=heading)
        composer.write_verbatim(page[1][done:])
    return composer.finish(_title(text), warnings)


def _title(text: str) -> str | None:
    """The first line, if it is underlined, or is short and stands alone with no full stop."""
    if underlined := _UNDERLINED.match(text):
        return underlined["name"]
    alone = _TITLE_LINE.match(text)
    return alone[1] if alone else None
