"""Read HTML as a browser would parse it, and keep what a visitor came to read."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from itertools import count, repeat

from selectolax.lexbor import LexborHTMLParser, LexborNode

from syntagma.formats.documents.charsets import decode_html
from syntagma.formats.documents.composer import Composer, Extracted, Gap, one_line, walk
from syntagma.formats.documents.page_furniture import Furniture

_PARAGRAPHS = """address article aside blockquote center details dl fieldset figure footer form
header hgroup hr main p section table"""
_LINES = "button caption dd div dt figcaption legend summary"
_GAPS = {
    **dict.fromkeys(_PARAGRAPHS.split(), Gap.PARAGRAPH),
    **dict.fromkeys(_LINES.split(), Gap.LINE),
    **dict.fromkeys(["img", "label", "rt"], Gap.SPACE),
}
_LEVELS = {f"h{level}": level for level in range(1, 7)}


def read(data: bytes, encoding: str | None, max_chars: int) -> Extracted:
    warnings: list[str] = []
    page = LexborHTMLParser(decode_html(data, encoding, warnings))
    title = page.css_first("title:not(svg title)")
    composer = Composer(max_chars)
    if page.body is not None:
        furniture = Furniture(page.body)
        compose(furniture.content, composer, furniture)
    return composer.finish(title.text() if title else None, warnings)


def compose(root: LexborNode, composer: Composer, furniture: Furniture) -> None:
    walk(root, _Writer(composer, furniture).visit)


class _Writer:
    def __init__(self, composer: Composer, furniture: Furniture) -> None:
        self._composer = composer
        self._furniture = furniture
        self._markers: list[Iterator[str]] = [repeat("- ")]  # of each open list

    def visit(self, node: LexborNode) -> Iterator[LexborNode]:
        if node.is_text_node:
            self._composer.write(node.text_content or "")
        elif not node.is_element_node or self._furniture.includes(node):
            return
        elif node.tag == "br":
            self._composer.line_break()
        elif node.tag == "pre":
            with self._composer.block():
                self._composer.write_verbatim(self._preformatted(node))
        elif node.tag in ("ul", "ol"):
            self._markers.append(_markers(node))
            with self._composer.listing():
                yield from node.iter(include_text=True)
            self._markers.pop()
        else:
            with self._frame(node.tag or ""):
                if node.tag == "img":
                    self._composer.write(_description(node))
                yield from node.iter(include_text=True)

    def _frame(self, tag: str) -> AbstractContextManager[None]:
        composer = self._composer
        if tag in _LEVELS:
            return composer.heading(_LEVELS[tag])
        if tag == "li":
            return composer.item(next(self._markers[-1]))
        if tag == "tr":
            return composer.row()
        if tag in ("td", "th"):
            return composer.cell()
        return composer.block(_GAPS[tag]) if tag in _GAPS else nullcontext()

    def _preformatted(self, root: LexborNode) -> str:
        parts: list[str] = []

        def visit(node: LexborNode) -> Iterator[LexborNode]:
            if node.is_text_node:
                parts.append(node.text_content or "")
            elif node.is_element_node and not self._furniture.includes(node):
                yield from node.iter(include_text=True)
                if node.tag == "br" or (node.tag == "div" and parts and parts[-1][-1:] != "\n"):
                    parts.append("\n")

        walk(root, visit)
        return "".join(parts)


def _markers(listing: LexborNode) -> Iterator[str]:
    if listing.tag == "ul":
        return repeat("- ")
    start = listing.attrs.sget("start")
    first = int(start) if start.isdecimal() and len(start) < 10 else 1
    return (f"{number}. " for number in count(first))


def _description(image: LexborNode) -> str:
    """The alternative text of a picture. That of a linked badge or a one-word icon says nothing."""
    text = one_line(image.attrs.sget("alt"))
    is_linked = image.parent is not None and image.parent.tag == "a"
    return "" if is_linked or " " not in text else text
