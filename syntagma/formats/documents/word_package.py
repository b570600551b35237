"""The XML parts inside a Word document. Pictures and other embedded files are never unpacked."""

import io
import posixpath
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from xml.etree.ElementTree import Element, ParseError

from defusedxml.ElementTree import fromstring

from syntagma.core.errors import InvalidInputError, TooLargeError

_MAX_PART_BYTES = 100 * 2**20
_OLD_OFFICE_MAGIC = b"\xd0\xcf\x11\xe0"
_ENCRYPTED_STREAM = "EncryptedPackage".encode("utf-16-le")


@contextmanager
def open_package(data: bytes) -> Iterator["WordPackage"]:
    if data.startswith(_OLD_OFFICE_MAGIC):
        if _ENCRYPTED_STREAM in data:
            raise InvalidInputError(
                "The Word document is encrypted. Save a copy without a password.",
                code="encrypted_document",
            )
        raise InvalidInputError("The file is in the old .doc format. Save it as .docx.")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            yield WordPackage(archive)
    except (
        *(zipfile.BadZipFile, zlib.error, ParseError),
        *(EOFError, LookupError, OSError, RuntimeError, ValueError),
    ):
        raise InvalidInputError(
            "The file is not a readable Word document: it is damaged, truncated or something "
            "else. Save it again as .docx."
        ) from None


class WordPackage:
    """Names lose their namespaces, which differ between the strict and the usual format."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._members = {m.filename.replace("\\", "/").lower(): m for m in archive.infolist()}
        self._roots = self._relations("")
        self._main = self._roots.get("officeDocument", "word/document.xml")
        self._parts = self._relations(self._main)

    def document(self) -> Element:
        body = self._parse(self._main).find("body")
        if body is None:
            raise LookupError("body")
        return body

    def part(self, relation: str) -> Element:
        """Such as "styles". A part that is missing is empty."""
        return self._parse(self._parts.get(relation, ""))

    def title(self) -> str | None:
        return self._parse(self._roots.get("core-properties", "")).findtext("title")

    def _relations(self, source: str) -> dict[str, str]:
        folder, name = posixpath.split(source)
        return {
            posixpath.basename(link.get("Type", "")): posixpath.normpath(
                posixpath.join("/", folder, link.get("Target", ""))
            ).lstrip("/")
            for link in self._parse(posixpath.join(folder, "_rels", f"{name}.rels"))
        }

    def _parse(self, name: str) -> Element:
        member = self._members.get(name.lower())
        if member is None:
            return Element("missing")
        if member.file_size > _MAX_PART_BYTES:
            raise TooLargeError(
                f"The Word document unpacks to over {_MAX_PART_BYTES >> 20} MB of XML. Split it."
            )
        with self._archive.open(member) as file:
            root: Element = fromstring(file.read(member.file_size))
        for node in root.iter():
            node.tag = node.tag.rpartition("}")[2]
            if node.attrib:
                node.attrib = {key.rpartition("}")[2]: value for key, value in node.items()}
        return root


def value_of(node: Element | None) -> str | None:
    return None if node is None else node.get("val")


def number_of(node: Element | None) -> int | None:
    value = value_of(node) or ""
    return int(value) if value.isdecimal() and len(value) < 10 else None


def is_on(switch: Element | None) -> bool:
    return switch is not None and value_of(switch) not in ("0", "false", "off")
