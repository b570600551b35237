"""Tells a web page's content from its navigation, banners and hidden parts."""

import re

from selectolax.lexbor import LexborNode

_NEVER_TEXT = """applet audio canvas datalist dialog embed head iframe input map nav noembed
noframes noscript object rp script select style svg template textarea title video annotation"""
_NEVER_TEXT_TAGS = frozenset(_NEVER_TEXT.split())
_ROLES = """alertdialog banner contentinfo dialog doc-toc menu menubar navigation search toolbar"""
_FURNITURE_ROLES = frozenset(_ROLES.split())
_CONTENT = "main, [role=main], article, section"
_HEADINGS = "h1, h2, h3, h4, h5, h6"

# These names are only a hint: a restaurant's "menu" is content, so most of the text must be links.
_LINK_LIST_NAME = re.compile(
    r"nav|menu|breadcrumb|sidebar|\btoc\b|pager|pagination|related|share|skip"
    r"|(?<![\w-])(?:(?:site|page|main|global)[-_]?)?(?:header|footer)"  # but not product-header
)
_SMALL_PRINT_NAME = re.compile(
    r"(?:(?:site|page)[-_]?)?footer|cookies?[-_]?(?:banner|bar|consent|notice)|nav(?:head|foot)er"
    r"|headerlink|mw-editsection|linenos"
)
_UNSHOWN_STYLE = re.compile(r"display\s*:\s*none|visibility\s*:\s*hidden", re.IGNORECASE)
_FOLDED_NAME = re.compile(r"accordion|answer|collaps|faq|panel|region|\btab|until-found")
_PERMALINK_SIGNS = frozenset(["#", "¶", "§", "🔗", "\u200b"])


class Furniture:
    """Judges the elements of one page."""

    def __init__(self, body: LexborNode) -> None:
        for node in body.css("script, style"):
            node.decompose()  # so that they do not count in any element's share of the text
        mains = [node for node in body.css("main, [role=main]") if _size(node)]
        self.content = mains[0] if len(mains) == 1 else body
        self._page_size = _size(self.content)
        self._unfoldable = {
            target
            for node in body.css("[aria-controls]")
            for target in node.attrs.sget("aria-controls").split()
        }
        self._sectioned = {
            node.mem_id for node in body.css(f":is({_CONTENT}) :is(header, footer, aside)")
        }

    def includes(self, node: LexborNode) -> bool:
        if node.mem_id == self.content.mem_id:
            return False
        tag, attributes = node.tag, node.attributes
        if tag in _NEVER_TEXT_TAGS:
            return True
        if tag in ("header", "footer", "aside") and self._frames_the_page(node):
            return True
        if tag == "button" and not _is_question(node):
            return True
        if tag == "a" and "#" in (attributes.get("href") or "") and _is_permalink(node):
            return True
        if tag in ("ul", "ol", "dl") and _is_contents(node) and not self._is_most_of_page(node):
            return True
        return bool(attributes) and self._is_marked(node, attributes)

    def _frames_the_page(self, node: LexborNode) -> bool:
        if node.mem_id in self._sectioned:
            return False
        # A simple page keeps its own title, and perhaps its opening, in its header.
        is_title = node.tag == "header" and node.css_first("h1") and not node.css_first("h1 a")
        return not is_title and not self._is_most_of_page(node)

    def _is_marked(self, node: LexborNode, attributes: dict[str, str | None]) -> bool:
        role = (attributes.get("role") or "").lower()
        if role in _FURNITURE_ROLES:
            return True
        classes = (attributes.get("class") or "").lower()
        names = f"{classes} {(attributes.get('id') or '').lower()}"
        if "hidden" in attributes or _UNSHOWN_STYLE.search(attributes.get("style") or ""):
            is_folded = _FOLDED_NAME.search(f"{names} {role} {attributes.get('hidden')}")
            if not is_folded and attributes.get("id") not in self._unfoldable:
                return not self._is_most_of_page(node)  # a script shows such a page once loaded
        if node.tag in ("section", "article") or node.css_matches(_HEADINGS):
            return _is_link_list(node, classes) and not self._is_most_of_page(node)
        is_small_print = any(map(_SMALL_PRINT_NAME.fullmatch, names.split()))
        return (is_small_print or _is_link_list(node, names)) and not self._is_most_of_page(node)

    def _is_most_of_page(self, node: LexborNode) -> bool:
        return _size(node) > 0.9 * self._page_size


def _is_link_list(node: LexborNode, names: str) -> bool:
    if node.tag == "a":
        return "skip" in names
    if node.tag not in ("div", "ul", "ol", "table", "td", "section", "p"):
        return False
    if not _LINK_LIST_NAME.search(names):
        return False
    return 2 * sum(map(_size, node.css("a[href]"))) > _size(node)


def _is_contents(listing: LexborNode) -> bool:
    """A table of contents links to places in the same page."""
    links = listing.css('a[href^="#"]')
    return len(links) > 2 and sum(map(_size, links)) > 0.8 * _size(listing)


def _is_question(button: LexborNode) -> bool:
    """The questions of an accordion are buttons."""
    is_heading = button.parent is not None and button.parent.tag in _HEADINGS.split(", ")
    text = button.text().strip()
    return is_heading or text.endswith(("?", "？")) or len(text.split()) > 3


def _is_permalink(link: LexborNode) -> bool:
    return link.text().strip() in _PERMALINK_SIGNS


def _size(node: LexborNode) -> int:
    return len(node.text(strip=True))
