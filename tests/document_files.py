"""Small PDF and Word files, and what a reader makes of a file."""

import io

import docx
from docx.oxml import parse_xml

from syntagma.formats.documents.file_types import extract, type_by_name

PICTURE = "q 612 0 0 792 0 0 cm BI /W 1 /H 1 /BPC 8 /CS /G /F /AHx ID 80> EI Q"
_NAMESPACES = (
    'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" '
    'xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006"'
)


def read(name, content, encoding=None, **limits):
    data = content.encode() if isinstance(content, str) else content
    return extract(data, type_by_name(name), encoding, **limits)


def places(extracted):
    """The page, heading and first word of each section."""
    text = extracted.text
    return [(own.page, own.heading, text[own.start :].split()[0]) for own in extracted.sections]


def lines(*texts, top=650, size=10):
    """Drawing commands for lines of text, downwards from a height. An empty one leaves a gap."""
    shown = " ".join(f"({text}) Tj T*" for text in texts)
    return f"BT /F {size} Tf {size * 1.2} TL 72 {top} Td {shown} ET "


def pdf(*pages, title=None, bookmarks=(), encrypted=False):
    """Each page is drawing commands, and each bookmark a name and a page's number."""
    first_mark = 5 + 2 * len(pages)
    kids = " ".join(f"{5 + 2 * index} 0 R" for index in range(len(pages)))
    objects = [
        "<</Type/Catalog/Pages 2 0 R/Outlines 3 0 R>>",
        f"<</Type/Pages/Kids[{kids}]/Count {len(pages)}>>",
        f"<</First {first_mark} 0 R>>" if bookmarks else "<<>>",
        f"<</Title({title})>>" if title else "<<>>",
    ]
    font = "<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding/WinAnsiEncoding>>>>>>"
    for page in pages:
        objects += [
            f"<</Type/Page/Parent 2 0 R/MediaBox[0 0 612 792]/Resources{font}"
            f"/Contents {len(objects) + 2} 0 R>>",
            f"<</Length {len(page)}>>\nstream\n{page}\nendstream",
        ]
    for count, (name, page) in enumerate(bookmarks, 1):
        following = f"/Next {first_mark + count} 0 R" if count < len(bookmarks) else ""
        objects.append(f"<</Title({name})/Dest[{3 + 2 * page} 0 R/Fit]{following}>>")
    content, table = "%PDF-1.4\n", f"xref\n0 {len(objects) + 1}\n0000000000 65535 f \n"
    for number, body in enumerate(objects, 1):
        table += f"{len(content):010} 00000 n \n"
        content += f"{number} 0 obj\n{body}\nendobj\n"
    keys = f"/Encrypt<</Filter/Standard/V 1/R 2/P -4/O<{'a1' * 32}>/U<{'b2' * 32}>>>/ID[<01><01>]"
    trailer = f"<</Size {len(objects) + 1}/Root 1 0 R/Info 4 0 R{keys if encrypted else ''}>>"
    return f"{content}{table}trailer\n{trailer}\nstartxref\n{len(content)}\n%%EOF".encode("cp1252")


def word(*paragraphs):
    """Each paragraph is a text, or a text and its style."""
    document = docx.Document()
    for paragraph in paragraphs:
        document.add_paragraph(*([paragraph] if isinstance(paragraph, str) else paragraph))
    return document


def add_xml(parent, xml):
    parent.extend(parse_xml(f"<w:body {_NAMESPACES}>{xml}</w:body>"))


def saved(document):
    file = io.BytesIO()
    document.save(file)
    return file.getvalue()
