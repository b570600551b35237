"""Read the text of a PDF, page by page, with its bookmarks as headings."""

import ctypes
import math
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from syntagma.core.errors import InvalidInputError
from syntagma.formats.documents.composer import Composer, Extracted, one_line, too_long
from syntagma.formats.documents.pdf_layout import (
    Line,
    compose_pages,
    title_on,
    without_contents,
    without_running_lines,
)

_LINE = re.compile(r"[^\s\ufffe][^\r\n\ufffe]*\ufffe?")  # U+FFFE is a hyphen that ends a line
_UNMAPPED = re.compile("[\0-\x08\x0e-\x1f\ue000-\uf8ff\ufffd]")
_NO_TITLE = re.compile(
    r"untitled.*|about:blank|unknown|\(anonymous\)|(?:document|slide|presentation) ?\d*"
    r"|microsoft \w+ - .*|powerpoint presentation|\w+://.*"
    r"|.*\.(?:docx?|dvi|html?|indd|md|od[pt]|pdf|pptx?|ps|qxd|rtf|tex|txt|xlsx?)",
    re.IGNORECASE,
)
_STAMP_CHARS = 60  # a scanner's name or a page number, printed over a picture of the page
_OCR_ADVICE = "Run it through OCR, such as OCRmyPDF, first."


def read(data: bytes, encoding: str | None, max_chars: int) -> Extracted:
    try:
        with pdfium.PdfDocument(data) as document:
            return _read(document, max_chars)
    except pdfium.PdfiumError as error:
        if error.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY):
            raise InvalidInputError(
                "The PDF is encrypted. Save a copy without a password.", code="encrypted_document"
            ) from None
        raise InvalidInputError(
            "The file is not a readable PDF: it is damaged, truncated or something else. "
            "Download or export it again."
        ) from None


def _read(document: pdfium.PdfDocument, max_chars: int) -> Extracted:
    pages: list[list[Line]] = []
    faults: defaultdict[str, list[int]] = defaultdict(list)
    total = 0
    for index in range(len(document)):
        lines, fault = _page(document, index)
        pages.append(lines)
        if fault:
            faults[fault].append(index + 1)
        total += sum(len(line.text) for line in lines)
        if total > 2 * max_chars:  # headers and footers are still among these lines
            raise too_long(max_chars)
    pages = [without_contents(lines, len(pages)) for lines in without_running_lines(pages)]
    composer = Composer(max_chars)
    compose_pages(pages, _bookmarks(document), composer)
    title = one_line(_stored_title(document))
    if not title or _NO_TITLE.fullmatch(title):
        title = title_on(pages)
    warnings = [_warning(fault, numbers) for fault, numbers in faults.items()]
    extracted = composer.finish(title, warnings, pages=len(pages))
    if faults and not extracted.text:
        raise _refusal(faults)
    return extracted


def _page(document: pdfium.PdfDocument, index: int) -> tuple[list[Line], str | None]:
    """The lines of a page, and why its text is missing, if it is."""
    try:
        with closing(document[index]) as page, closing(page.get_textpage()) as text_page:
            lines = list(_lines(page, text_page))
            text = "".join(line.text for line in lines)
            if 2 * len(_UNMAPPED.findall(text)) > len(text):
                return [], "unmapped"
            is_scan = len(text) < _STAMP_CHARS and _is_picture(page, 0.8 if text else 0)
            return lines, "scanned" if is_scan else None
    except pdfium.PdfiumError:
        return [], "damaged"


def _lines(page: pdfium.PdfPage, text_page: pdfium.PdfTextPage) -> Iterator[Line]:
    text = text_page.get_text_range(errors="replace")
    left, bottom, right, top = page.get_bbox()
    x, y, matrix = ctypes.c_double(), ctypes.c_double(), raw.FS_MATRIX()
    done = position = 0
    for found in _LINE.finditer(text):
        position += len(text[done : found.start()].encode("utf-16-le")) // 2  # PDFium's unit
        done = found.start()
        first = raw.FPDFText_GetCharIndexFromTextIndex(text_page, position)
        raw.FPDFText_GetCharOrigin(text_page, first, x, y)
        raw.FPDFText_GetMatrix(text_page, first, matrix)
        size = raw.FPDFText_GetFontSize(text_page, first) * math.hypot(matrix.c, matrix.d)
        if abs(matrix.b) > abs(matrix.a):  # the text runs up or down the sheet
            depth, height = x.value - left if matrix.b > 0 else right - x.value, right - left
        else:
            depth, height = top - y.value, top - bottom
        yield Line(found[0].replace("\ufffe", "-").rstrip(), depth, height, round(abs(size), 1))


def _is_picture(page: pdfium.PdfPage, share: float) -> bool:
    """Whether images cover more than this share of the page."""
    width, height = page.get_size()
    area = 0.0
    for image in page.get_objects([raw.FPDF_PAGEOBJ_IMAGE]):
        left, bottom, right, top = image.get_bounds()
        area += (right - left) * (top - bottom)
    return bool(area > share * width * height)


def _bookmarks(document: pdfium.PdfDocument) -> dict[int, list[str]]:
    """The names of the bookmarks that lead to each page, by its number."""
    names = defaultdict(list)
    for bookmark in document.get_toc():
        destination = bookmark.get_dest()
        index = destination.get_index() if destination else None
        try:
            name = one_line(bookmark.get_title())
        except UnicodeDecodeError:
            continue
        if index is not None and name:
            names[index + 1].append(name)
    return names


def _stored_title(document: pdfium.PdfDocument) -> str:
    try:
        return str(document.get_metadata_value("Title"))
    except UnicodeDecodeError:
        return ""


def _warning(fault: str, numbers: list[int]) -> str:
    listed = ", ".join(map(str, numbers[:10])) + (", ..." if len(numbers) > 10 else "")
    what = {
        "scanned": "are scanned, or are pictures, so their words cannot be searched without OCR",
        "unmapped": "use fonts that do not say which letters they draw, and were left out",
        "damaged": "are damaged, and were left out",
    }
    return f"These pages {what[fault]}: {listed}."


def _refusal(faults: dict[str, list[int]]) -> InvalidInputError:
    if "scanned" in faults:
        return InvalidInputError(
            f"The PDF is scanned: its pages are pictures, with no text. {_OCR_ADVICE}",
            code="scanned_document",
        )
    if "unmapped" in faults:
        return InvalidInputError(
            f"The PDF's fonts do not say which letters they draw. {_OCR_ADVICE}"
        )
    return InvalidInputError("The PDF's pages are damaged. Download or export it again.")
