"""Word documents."""

import io
import zipfile

import pytest
from docx.enum.style import WD_STYLE_TYPE

from syntagma.core.errors import InvalidInputError, TooLargeError
from syntagma.formats.documents import word_package
from tests.archives import zipped
from tests.document_files import add_xml, places, read, saved, word


def run(text, properties=""):
    return f'<w:r><w:rPr>{properties}</w:rPr><w:t xml:space="preserve">{text}</w:t></w:r>'


def parts_of(document):
    with zipfile.ZipFile(io.BytesIO(saved(document))) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_headings_lists_and_tables_in_order_without_headers_or_footers():
    document = word(("Handbook", "Title"), ("Leave", "Heading 1"), "Ask first.")
    table = document.add_table(2, 2)
    table.cell(0, 0).merge(table.cell(0, 1)).text = "Days"
    table.cell(1, 0).text, table.cell(1, 1).text = "Staff", "25"
    for text, style in [("Plan", "List Number"), ("Go", "List Number"), ("Rest", "List Bullet")]:
        document.add_paragraph(text, style)
    document.add_paragraph("The\tend")
    document.sections[0].header.paragraphs[0].text = "Acme Ltd"
    document.sections[0].footer.paragraphs[0].text = "Confidential"
    document.core_properties.title = "Template"
    extracted = read("a.docx", saved(document))
    assert extracted.text == (
        "Handbook\n\nLeave\n\nAsk first.\n\nDays\nStaff | 25\n\n1. Plan\n2. Go\n- Rest\n\nThe end"
    )
    assert places(extracted) == [(None, "Handbook", "Handbook"), (None, "Leave", "Leave")]
    assert extracted.metadata["title"] == "Handbook"


def test_headings_are_known_in_any_language_and_through_derived_styles():
    document = word()
    document.styles["Heading 1"].style_id = "berschrift1"
    clause = document.styles.add_style("Clause", WD_STYLE_TYPE.PARAGRAPH)
    clause.base_style = document.styles["Heading 2"]
    for text, style in [("Inhalt", "TOC Heading"), ("Urlaub", "Heading 1"), ("Dauer", "Clause")]:
        document.add_paragraph(text, style)
    document.core_properties.title = "Handbuch"
    extracted = read("a.docx", saved(document))
    assert places(extracted) == [(None, "Urlaub", "Urlaub"), (None, "Dauer", "Dauer")]
    assert extracted.metadata["title"] == "Handbuch"


def test_clauses_get_the_numbers_that_word_shows():
    document = word()
    levels = "".join(
        f'<w:lvl w:ilvl="{depth}"><w:numFmt w:val="{style}"/><w:lvlText w:val="{text}"/></w:lvl>'
        for depth, (style, text) in enumerate([("upperRoman", "%1."), ("lowerLetter", "%1(%2)")])
    )
    design = '<w:abstractNumId w:val="90"/>'
    restart = '<w:lvlOverride w:ilvl="0"><w:startOverride w:val="9"/></w:lvlOverride>'
    add_xml(
        document.part.numbering_part.element,
        f'<w:abstractNum w:abstractNumId="90">{levels}</w:abstractNum>'
        f'<w:num w:numId="91">{design}</w:num><w:num w:numId="92">{design}{restart}</w:num>',
    )
    for listing, depth in [(91, 0), (91, 1), (91, 1), (91, 0), (91, 1), (92, 0), (92, 0)]:
        place = f'<w:numPr><w:ilvl w:val="{depth}"/><w:numId w:val="{listing}"/></w:numPr>'
        add_xml(document.element.body, f"<w:p><w:pPr>{place}</w:pPr>{run('x')}</w:p>")
    markers = read("a.docx", saved(document)).text.split()[::2]
    assert markers == ["I.", "I(a)", "I(b)", "II.", "II(a)", "IX.", "X."]


BOX = f"<w:txbxContent><w:p>{run('Boxed')}</w:p></w:txbxContent>"


@pytest.mark.parametrize(
    ("xml", "text"),
    [
        (f"{run('Pay ')}<w:del>{run('5')}</w:del><w:ins>{run('6')}</w:ins>", "Pay 6"),
        (f"<w:sdt><w:sdtContent>{run('Ana')}</w:sdtContent></w:sdt>", "Ana"),
        (f"<w:r><w:instrText>PAGEREF x</w:instrText></w:r>{run('sp')}{run('lit')}", "split"),
        (run("Shown", '<w:vanish w:val="0"/>') + run(" hidden", "<w:vanish/>"), "Shown"),
        (f"<w:r><mc:Choice>{BOX}</mc:Choice><mc:Fallback>{BOX}</mc:Fallback></w:r>", "Boxed"),
    ],
    ids=["changes", "control", "field", "hidden", "box"],
)
def test_the_text_is_what_word_shows(xml, text):
    document = word()
    add_xml(document.element.body, f"<w:p>{xml}</w:p>")
    assert read("a.docx", saved(document)).text == text


def test_footnotes_follow_the_text():
    parts = parts_of(word("A claim."))
    link = b'<Relationship Id="n" Type="x/footnotes" Target="/word/notes.xml"/></Relationships>'
    links = "word/_rels/document.xml.rels"
    parts[links] = parts[links].replace(b"</Relationships>", link)
    parts["word/notes.xml"] = f'<w:notes xmlns:w="w"><w:p>{run("Its source.")}</w:p></w:notes>'
    extracted = read("a.docx", zipped(parts))
    assert extracted.text == "A claim.\n\nIts source."
    assert places(extracted) == [(None, "Footnotes", "Its")]


ENTITY = '<!DOCTYPE d [<!ENTITY a "text">]><document><body><t>&a;</t></body></document>'


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "encrypted"),
        (b"\xd0\xcf\x11\xe0 WordDocument", r"old \.doc format"),
        (zipped({"word/document.xml": "<document><body>"}), "not a readable Word"),
        (zipped({"word/document.xml": ENTITY}), "not a readable Word"),
        (zipped({"notes.txt": "text"}), "not a readable Word"),
        (b"plain text", "not a readable Word"),
    ],
    ids=["encrypted", "old", "cut", "entity", "zip", "text"],
)
def test_an_unreadable_file_says_why(content, cause):
    with pytest.raises(InvalidInputError, match=cause):
        read("a.docx", content)


def test_a_part_is_measured_before_it_is_unpacked(monkeypatch):
    monkeypatch.setattr(word_package, "_MAX_PART_BYTES", 2**20)
    with pytest.raises(TooLargeError, match="over 1 MB of XML"):
        read("a.docx", zipped({"word/document.xml": " " * 2**21}, zipfile.ZIP_DEFLATED))
