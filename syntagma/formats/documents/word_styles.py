"""Which paragraphs of a Word document are headings, and the numbers that Word puts before them."""

import re
from collections import defaultdict
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from syntagma.formats.documents.word_package import number_of, value_of

# Word stores these names in English, whatever the language of its menus.
_HEADING_NAME = re.compile(r"heading ?([1-9])")
_LEVELS = 9
_MAX_ANCESTORS = 20  # a damaged file may base a style on itself
_NUMERALS = (
    *((1000, "m"), (900, "cm"), (500, "d"), (400, "cd"), (100, "c"), (90, "xc"), (50, "l")),
    *((40, "xl"), (10, "x"), (9, "ix"), (5, "v"), (4, "iv"), (1, "i")),
)


class Styles:
    TITLE_LEVEL = 0

    def __init__(self, part: Element) -> None:
        self._styles = {style.get("styleId"): style for style in part.iter("style")}

    def name(self, paragraph: Element) -> str:
        key = value_of(paragraph.find("pPr/pStyle"))
        style = self._styles.get(key)
        return ((key if style is None else value_of(style.find("name"))) or "").lower()

    def level(self, paragraph: Element) -> int | None:
        """None for a paragraph that is not a heading."""
        name = self.name(paragraph)
        if name == "title":
            return self.TITLE_LEVEL
        if named := _HEADING_NAME.fullmatch(name):
            return int(named[1])
        outline = self._inherited(paragraph, "pPr/outlineLvl")
        return None if outline is None or outline >= _LEVELS else outline + 1

    def list_place(self, paragraph: Element) -> tuple[int, int] | None:
        """The paragraph's list, and its depth there."""
        listing = self._inherited(paragraph, "pPr/numPr/numId")
        return (listing, self._inherited(paragraph, "pPr/numPr/ilvl") or 0) if listing else None

    def _inherited(self, paragraph: Element, path: str) -> int | None:
        numbers = (number_of(node.find(path)) for node in self._lineage(paragraph))
        return next((number for number in numbers if number is not None), None)

    def _lineage(self, paragraph: Element) -> Iterator[Element]:
        yield paragraph
        key = value_of(paragraph.find("pPr/pStyle"))
        for _ in range(_MAX_ANCESTORS):
            if key is None or (style := self._styles.get(key)) is None:
                return
            yield style
            key = value_of(style.find("basedOn"))


class Numbering:
    """Counts the items of each list, because "clause 4.2" is nowhere in the file's text."""

    def __init__(self, part: Element) -> None:
        self._designs = {
            design.get("abstractNumId"): {lvl.get("ilvl"): lvl for lvl in design.findall("lvl")}
            for design in part.findall("abstractNum")
        }
        self._lists = {listing.get("numId"): listing for listing in part.findall("num")}
        # Lists of one design share their counts, unless one of them says where it starts.
        self._counts: defaultdict[str | None, dict[int, int]] = defaultdict(dict)
        self._begun: set[tuple[int, int]] = set()

    def next_marker(self, list_id: int, depth: int) -> str:
        listing = self._lists.get(str(list_id), Element("missing"))
        design = value_of(listing.find("abstractNumId"))
        levels = self._designs.get(design, {})
        own = levels.get(str(depth))
        if own is None or value_of(own.find("numFmt")) == "bullet":
            return "- "
        counts = {level: n for level, n in self._counts[design].items() if level <= depth}
        counts[depth] = counts[depth] + 1 if depth in counts else _start(own)
        restart = number_of(listing.find(f"lvlOverride[@ilvl='{depth}']/startOverride"))
        if restart is not None and (list_id, depth) not in self._begun:
            counts[depth] = restart
        self._begun.add((list_id, depth))
        self._counts[design] = counts

        def spell(placeholder: re.Match[str]) -> str:
            level = int(placeholder[1]) - 1
            definition = levels.get(str(level), own)
            number = counts.get(level, _start(definition))
            return _spelt(number, value_of(definition.find("numFmt")) or "")

        pattern = (value_of(own.find("lvlText")) or "")[:100]
        marker = " ".join(re.sub(r"%([1-9])", spell, pattern).split())
        return marker and f"{marker} "


def _start(level: Element) -> int:
    start = number_of(level.find("start"))
    return 1 if start is None else start


def _spelt(number: int, style: str) -> str:
    text = str(number)
    if style.endswith("Letter") and 0 < number < 1000:
        repeats, letter = divmod(number - 1, 26)
        text = chr(ord("a") + letter) * (repeats + 1)
    elif style.endswith("Roman") and 0 < number < 4000:
        text = ""
        for worth, numeral in _NUMERALS:
            repeats, number = divmod(number, worth)
            text += numeral * repeats
    return "" if style == "none" else text.upper() if style.startswith("upper") else text
