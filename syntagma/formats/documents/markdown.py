"""Read Markdown by rendering it, so that any HTML inside it is read as it is in a page."""

import re
from html import escape

from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock, reference
from markdown_it.rules_core import StateCore
from selectolax.lexbor import LexborHTMLParser

from syntagma.core.errors import TooLargeError
from syntagma.formats.documents.charsets import decode
from syntagma.formats.documents.composer import Composer, Extracted
from syntagma.formats.documents.front_matter import split_front_matter
from syntagma.formats.documents.page_furniture import Furniture
from syntagma.formats.documents.web_page import compose
from syntagma.text.markup import find_tags

_EMBEDDED_FILE = re.compile(r"(?<=;base64,)[A-Za-z0-9+/=]{100,}")
_HEADING_ATTRIBUTES = re.compile(r"\{:? ?[#.][^{}]*\}$")  # as in "## Returns {#returns}"
_MDX_IMPORT = re.compile(r"""(?:import [^\n]+ from ["'][^"'\n]+["'];?(?:\n|\Z))++""")
_LONE_TAG = re.compile(r"\s*<(?!(?:br|hr|p|div|center)>)([a-z][\w-]*)>\s*$", re.I | re.M)
_END_TAG = re.compile(r"</([\w-]+)")
_SOURCE_PER_CHAR = 4  # links and tables take this many times the characters of their text, at most


def read(data: bytes, encoding: str | None, max_chars: int) -> Extracted:
    warnings: list[str] = []
    fields, source = split_front_matter(decode(data, encoding, warnings), warnings)
    source = _EMBEDDED_FILE.sub("", source)
    if len(source) > _SOURCE_PER_CHAR * max_chars:  # known before parsing, which is slow
        raise TooLargeError(
            f"The Markdown is over {_SOURCE_PER_CHAR * max_chars:,} characters ({_SOURCE_PER_CHAR} "
            "times SYNTAGMA_MAX_TEXT_CHARS). Split it, or raise that limit.",
            code="text_too_long",
        )
    named = next((fields.pop(key) for key in list(fields) if key.lower() == "title"), None)
    title = None if named is None else str(named)
    page = _PARSER.render(source)
    if title and "<h1" not in page:
        page = f"<h1>{escape(title)}</h1>{page}"  # as site generators show it
    body = LexborHTMLParser(f"<body>{page}").body
    assert body is not None
    composer = Composer(max_chars)
    compose(body, composer, Furniture(body))
    extracted = composer.finish(title, warnings)
    extracted.metadata.update(fields)
    return extracted


def _tidy(state: StateCore) -> None:
    """Drop the marks of site generators, which CommonMark would show as text."""
    for opening, token in zip(state.tokens, state.tokens[1:], strict=False):
        if token.type != "inline":
            continue
        if opening.type == "heading_open":
            token.content = _HEADING_ATTRIBUTES.sub("", token.content)
        elif _MDX_IMPORT.fullmatch(token.content):
            token.content = ""


def _keep_placeholders(state: StateCore) -> None:
    """CommonMark takes `<your-key>` and `List<T>` for tags, which would hide them."""
    closed = {name.lower() for name in _END_TAG.findall(state.src)}
    for token in state.tokens:
        lone = _LONE_TAG.match(token.content) if token.type == "html_block" else None
        if lone and lone[1].lower() not in closed:
            token.type = "code_block"
        if suspects := [child for child in token.children or () if child.type == "html_inline"]:
            tags = [token.content[tag.start : tag.end] for tag in find_tags(token.content)]
            whole = {*tags, *(tag[: tag.find(">") + 1] for tag in tags)}
            whole.update(tag[tag.rfind("<") :] for tag in tags)  # the ends of a script
            for child in suspects:
                if child.content not in whole:
                    child.type = "text"


def _reference_unless_footnote(state: StateBlock, line: int, end: int, silent: bool) -> bool:
    """CommonMark takes a short footnote for the target of a link, and shows nothing."""
    is_footnote = state.src.startswith("[^", state.bMarks[line] + state.tShift[line])
    return not is_footnote and reference(state, line, end, silent)


# Past its limit on nesting the parser drops text, and the preset's is only ten levels of a list.
_PARSER = MarkdownIt("commonmark", {"maxNesting": 200}).enable(["table", "strikethrough"])
_PARSER.block.ruler.at("reference", _reference_unless_footnote)
_PARSER.core.ruler.before("inline", "tidy", _tidy)
_PARSER.core.ruler.after("inline", "keep_placeholders", _keep_placeholders)
