"""PDF: pages, bookmarks, running lines, and files with no text to give."""

import pytest

from syntagma.core.errors import InvalidInputError, TooLargeError
from tests.document_files import PICTURE, lines, pdf, places, read

TOPICS = ["kettles", "toasters", "ovens", "mixers", "fridges", "irons", "lamps", "fans"]


def test_each_page_is_a_section_and_blank_ones_keep_their_numbers():
    extracted = read("a.pdf", pdf(lines("Café"), "", lines("Third"), title="Menu"))
    assert places(extracted) == [(1, None, "Café"), (3, None, "Third")]
    assert extracted.metadata == {"title": "Menu", "pages": 3, "file_type": "pdf"}
    assert not extracted.warnings


def test_paragraphs_and_broken_words():
    page = lines("Ask the manu-", "facturer for a well-", "known part", "today.", "", "Next one.")
    text = read("a.pdf", pdf(page)).text
    assert text == "Ask the manufacturer for a well-known part\ntoday.\n\nNext one."


def test_bookmarks_are_headings_from_where_their_words_stand():
    pages = lines("Preface", "2.1 Returns", "Send it."), lines("Then wait."), lines("Money")
    extracted = read("a.pdf", pdf(*pages, bookmarks=[("Returns", 1), ("Refunds", 3)]))
    assert places(extracted) == [
        *[(1, None, "Preface"), (1, "Returns", "2.1")],
        *[(2, "Returns", "Then"), (3, "Refunds", "Money")],
    ]


def test_headers_footers_and_page_numbers_are_dropped():
    pages = [
        lines(f"On {topic} {number}", top=760)
        + lines("The same words", topic)
        + lines("Acme Ltd", f"Page {number} of 8", top=50)
        for number, topic in enumerate(TOPICS, 1)
    ]
    assert read("a.pdf", pdf(*pages)).text == "\n\n".join(f"The same words\n{t}" for t in TOPICS)


@pytest.mark.parametrize(
    "top",
    [
        lambda n: lines(f"Invoice {1000 + n}", top=760),
        lambda n: lines(f"Step {n}", top=760, size=20),
        lambda n: lines("Name Price", *(f"{n * row}{n} pence" for row in range(7, 14)), top=760),
    ],
    ids=["serial numbers", "headings", "table heads"],
)
def test_what_only_resembles_a_header_is_kept(top):
    pages = [top(n) + lines(f"All about {TOPICS[n]} and their care") for n in range(1, 5)]
    extracted = read("a.pdf", pdf(*pages))
    assert {word for _, _, word in places(extracted)} <= {"Invoice", "Step", "Name"}


@pytest.mark.parametrize(("numbers", "is_kept"), [((2, 3, 7), False), ((7, 3, 12), True)])
def test_a_table_of_contents_is_dropped_but_not_a_price_list(numbers, is_kept):
    first = lines("List", *(f"Soup ........ {number}" for number in numbers))
    assert ("Soup" in read("a.pdf", pdf(first, *map(lines, TOPICS))).text) == is_kept


@pytest.mark.parametrize("stored", [None, "Microsoft Word - draft3.doc", "Untitled"])
def test_the_largest_type_stands_in_for_a_useless_title(stored):
    page = lines("Annual", "report", top=600, size=24) + lines("Sales rose all year.", top=400)
    assert read("a.pdf", pdf(page, title=stored)).metadata["title"] == "Annual report"


STAMPED = PICTURE + " " + lines("Scanned with an app", top=30)


@pytest.mark.parametrize(
    ("content", "code", "cause"),
    [
        (pdf(PICTURE, PICTURE), "scanned_document", "scanned.*OCR"),
        (pdf(STAMPED, STAMPED), "scanned_document", "scanned.*OCR"),
        (pdf(lines("Secret"), encrypted=True), "encrypted_document", "encrypted"),
        (pdf(lines("Whole"))[:200], "invalid_input", "truncated"),
        (b"<html>404</html>", "invalid_input", "not a readable PDF"),
        (pdf(""), "empty_document", "no text"),
    ],
    ids=["scanned", "stamped", "encrypted", "cut", "html", "blank"],
)
def test_a_pdf_without_readable_text_says_why(content, code, cause):
    with pytest.raises(InvalidInputError, match=cause) as refusal:
        read("a.pdf", content)
    assert refusal.value.code == code


def test_scanned_pages_among_others_get_a_warning():
    recognised = PICTURE + " " + lines(*(f"A line about {topic}" for topic in TOPICS))
    extracted = read("a.pdf", pdf(lines("Cover"), PICTURE, recognised, PICTURE))
    assert "fridges" in extracted.text
    [warning] = extracted.warnings
    assert "scanned" in warning
    assert warning.endswith(": 2, 4.")


def test_too_much_text_is_refused():
    with pytest.raises(TooLargeError, match="over 10 characters"):
        read("a.pdf", pdf(*map(lines, TOPICS)), max_chars=10)
