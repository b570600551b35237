"""Read a Word document (.docx) as it stands with every tracked change accepted."""

import re
from collections.abc import Iterator
from contextlib import AbstractContextManager
from itertools import groupby
from xml.etree.ElementTree import Element

from syntagma.formats.documents.composer import Composer, Extracted, Gap, walk
from syntagma.formats.documents.word_package import WordPackage, is_on, open_package, value_of
from syntagma.formats.documents.word_styles import Numbering, Styles

# `Fallback` repeats a text box for older programs. `rt` is a pronunciation guide.
_UNSHOWN = frozenset(["del", "moveFrom", "Fallback", "pPr", "rPr", "sdtPr", "instrText", "rt"])
_CHARACTERS = {"tab": " ", "ptab": " ", "noBreakHyphen": "-"}
_CONTENTS_STYLE = re.compile(r"toc ?(?:\d|heading)|table of figures")


def read(data: bytes, encoding: str | None, max_chars: int) -> Extracted:
    composer = Composer(max_chars)
    with open_package(data) as package:
        writer = _Writer(composer, package)
        walk(package.document(), writer.visit)
        for name in ("footnotes", "endnotes"):
            notes = package.part(name)
            if "".join(notes.itertext()).strip():
                composer.start_section(heading=name.capitalize())
                walk(notes, writer.visit)
        # The stored title is often that of the template, or of the file that this was copied from.
        title = composer.first_headings.get(Styles.TITLE_LEVEL) or package.title()
    return composer.finish(title, [])


class _Writer:
    def __init__(self, composer: Composer, package: WordPackage) -> None:
        self._composer = composer
        self._styles = Styles(package.part("styles"))
        self._numbering = Numbering(package.part("numbering"))

    def visit(self, node: Element) -> Iterator[Element]:
        composer = self._composer
        match node.tag:
            case "t":
                composer.write(node.text or "")
            case "br" | "cr":
                composer.line_break()
            case tag if tag in _CHARACTERS:
                composer.write(_CHARACTERS[tag])
            case _ if self._is_left_out(node):
                return
            case "p":
                yield from self._paragraph(node)
            case "tbl" | "txbxContent" | "tr" | "tc":
                with self._frame(node.tag):
                    yield from self._children(node)
            case _:
                yield from self._children(node)

    def _frame(self, tag: str) -> AbstractContextManager[None]:
        composer = self._composer
        return (
            composer.row() if tag == "tr" else composer.cell() if tag == "tc" else composer.block()
        )

    def _is_left_out(self, node: Element) -> bool:
        match node.tag:
            case "r":
                return is_on(node.find("rPr/vanish"))
            case "p":
                return bool(_CONTENTS_STYLE.fullmatch(self._styles.name(node)))
            case "sdt":
                gallery = value_of(node.find("sdtPr/docPartObj/docPartGallery"))
                return gallery == "Table of Contents" or is_on(node.find("sdtPr/showingPlcHdr"))
        return node.tag in _UNSHOWN

    def _children(self, node: Element) -> Iterator[Element]:
        """Word has no element for a list: its items are paragraphs that happen to be neighbours."""
        for is_list, children in groupby(node, self._is_item):
            if is_list:
                with self._composer.listing():
                    yield from children
            else:
                yield from children

    def _is_item(self, node: Element) -> bool:
        styles = self._styles
        return node.tag == "p" and styles.level(node) is None and bool(styles.list_place(node))

    def _paragraph(self, node: Element) -> Iterator[Element]:
        composer = self._composer
        is_deleted = node.find("pPr/rPr/del") is not None  # and so takes no number
        place = None if is_deleted else self._styles.list_place(node)
        marker = self._numbering.next_marker(*place) if place else ""
        level = self._styles.level(node)
        if level is not None and any((text.text or "").strip() for text in node.iter("t")):
            with composer.heading(level):
                composer.write(marker)
                yield from node
        else:
            with composer.item(marker) if place else composer.block(Gap.PARAGRAPH):
                yield from node
