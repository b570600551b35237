"""Finds HTML and XML tags in running text, and leaves `a < b`, `List<T>` and `<your name>` be."""

import re
from collections.abc import Iterator
from typing import NamedTuple

_BLOCKS = """address article aside blockquote body br caption center dd details dialog div dl dt
fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 head header hr html legend li main menu nav
ol option p pre section select summary table tbody td textarea tfoot th thead title tr ul"""
_INLINE = """a abbr acronym b bdi bdo big cite code data del dfn em font i img input ins kbd mark
nobr q s samp small span strike strong sub sup time tt u var wbr"""
# `<source>` may be a placeholder, so any other tag without attributes needs its closing tag.
_UNMISTAKABLE = """b blockquote body br dd div dl dt em h1 h2 h3 h4 h5 h6 hr html i li ol p pre span
strong tbody td th thead tr u ul wbr"""
_BLOCK_NAMES, _INLINE_NAMES, _UNMISTAKABLE_NAMES = (
    frozenset(names.split()) for names in (_BLOCKS, _INLINE, _UNMISTAKABLE)
)

_NAME = r"[A-Za-z][A-Za-z0-9]*+(?:[:_-][A-Za-z0-9]++)*+"
_VALUE = r"""(?:"[^"<]*+"|'[^'<]*+'|[^\s"'<>]++)"""
_FLAGS = "checked|controls|disabled|hidden|noshade|nowrap|open|required|selected"
# A `>` with an accent on it is another character.
# No alternative reads past the next place where it could start again, so the search is linear.
_TAG = re.compile(
    rf"""<(?<!`<)(?:
        !--(?:(?!<!--).)*?-->
      | (?i:!doctype|\?xml)\s[^<>]*+>
      | (?i:(?P<program>script|style)(?=[\s>])(?:(?!<(?:script|style)[\s>]).)*?</(?P=program)>)
      | /(?P<closed>{_NAME})\s*+>
      | (?P<opened>{_NAME})
        (?P<attributes>(?:(?:\s++[\w:.@-]++)*?\s++[\w:.@-]++\s*+=\s*+{_VALUE})++(?:\s++[\w-]++)*+
                      |(?:\s++(?:{_FLAGS}))++)?
        \s*+(?P<empty>/)?>
    )(?![\u0300-\u036f])""",
    re.VERBOSE | re.DOTALL,
)


class Tag(NamedTuple):
    """A tag, a comment, or a whole `script` or `style` element."""

    start: int
    end: int
    is_block: bool  # whether it ends a sentence
    is_closing: bool


def find_tags(text: str) -> Iterator[Tag]:
    matches = list(_TAG.finditer(text))
    closed = {match["closed"].lower() for match in matches if match["closed"]}
    for match in matches:
        written = match["opened"] or match["closed"] or ""
        name = written.lower()
        is_bare = match["opened"] and not match["attributes"] and not match["empty"]
        if is_bare and name not in closed and not _stands_alone(written, text, match.start()):
            continue
        yield Tag(*match.span(), _is_block(name, text, *match.span()), bool(match["closed"]))


def _stands_alone(name: str, text: str, start: int) -> bool:
    is_type_parameter = len(name) == 1 and name.isupper() and text[start - 1 : start].isalnum()
    return name.lower() in _UNMISTAKABLE_NAMES and not is_type_parameter


def _is_block(name: str, text: str, start: int, end: int) -> bool:
    if name in _BLOCK_NAMES or name in _INLINE_NAMES or not name:
        return name in _BLOCK_NAMES
    # Of other vocabularies, only a tag between fields is a boundary: `</to><from>`.
    is_closing = text[start + 1] == "/"
    return is_closing and text[end : end + 40].lstrip().startswith("<")
