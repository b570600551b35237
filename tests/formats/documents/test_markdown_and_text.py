"""Markdown with its front matter, and plain text."""

import gzip

import pytest

from syntagma.core.errors import InvalidInputError, TooLargeError
from syntagma.formats.documents import file_types
from tests.document_files import places, read

GUIDE = """\
# Café *guide*

See [the menu](http://example.com/menu) and `brew --hot`.

## Prices {#prices}

| Drink | Price |
|---|---|
| Tea | 3 € |

```sh
# not a heading
```

Hours
-----
1. Open
2. Close
"""


def test_markdown_loses_its_marks_and_keeps_its_headings():
    extracted = read("guide.md", GUIDE)
    assert extracted.text == (
        "Café guide\n\nSee the menu and brew --hot.\n\nPrices\n\nDrink | Price\nTea | 3 €\n\n"
        "# not a heading\n\nHours\n\n1. Open\n2. Close"
    )
    assert [heading for _, heading, _ in places(extracted)] == ["Café guide", "Prices", "Hours"]
    assert extracted.metadata == {"title": "Café guide", "file_type": "markdown"}


@pytest.mark.parametrize("name", ["guide.md", "guide.txt"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_a_file_reads_the_same_however_it_was_saved(name, encoding, line_end):
    source = f"---\ntags: [a]\n---\n{GUIDE}"
    found = read(name, gzip.compress(source.replace("\n", line_end).encode(encoding)))
    found.warnings.clear()
    assert found == read(name, source)


@pytest.mark.parametrize(
    ("source", "text"),
    [
        ("Use <your-key> in a List<T>, <b>now</b>.", "Use <your-key> in a List<T>, now."),
        ("A <script> tag runs. <!-- todo -->More.", "A <script> tag runs. More."),
        ("a <script>alert(1)</script> b\n\n<style>p {}</style>", "a b"),
        ("Yes.[^1]\n\n[^1]: Mostly.", "Yes.[^1]\n\n[^1]: Mostly."),
        ("import Tabs from '@theme/Tabs';\n\nText", "Text"),
        ("> " * 40 + "deep", "deep"),
        ("---\n\nA rule came first.\n\n---\nEnd", "A rule came first.\n\nEnd"),
    ],
)
def test_what_commonmark_would_hide_or_show_wrongly(source, text):
    assert read("page.md", source).text == text


@pytest.mark.parametrize(
    "front",
    [
        "---\nTitle: Set-up\ntags: [a, b]\nday: 2024-05-01\nv: 1.10\nlang: no\nzip: '12'\n"
        "by: {age: 3, staff: true}\n---",
        '+++\ntitle = "Set-up"\ntags = ["a", "b"]\nday = 2024-05-01\nv = "1.10"\nlang = "no"\n'
        'zip = "12"\n[by]\nage = 3\nstaff = true\n+++',
    ],
    ids=["yaml", "toml"],
)
def test_front_matter_becomes_metadata(front):
    extracted = read("page.md", f"{front}\nPlug it in.")
    assert extracted.text == "Set-up\n\nPlug it in."
    assert extracted.metadata == {
        **{"title": "Set-up", "tags": ["a", "b"], "day": "2024-05-01", "v": "1.10", "lang": "no"},
        **{"zip": "12", "by": {"age": 3, "staff": True}, "file_type": "markdown"},
    }


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ("title: One: two", "not valid YAML"),
        ("a: &a [*a]", "not valid YAML"),
        (f"a: &a [{'x,' * 200}]\nb: &b [{'*a,' * 200}]\nc: [{'*b,' * 200}]", "10,000 characters"),
        ("a: [[[[1]]]]", "nested"),
    ],
    ids=["colon", "cycle", "aliases", "deep"],
)
def test_unusable_front_matter_stays_as_text(fields, cause):
    extracted = read("page.md", f"---\n{fields}\n---\nPlug it in.")
    assert extracted.text.startswith(fields[:4])
    assert extracted.text.endswith("Plug it in.")
    assert cause in extracted.warnings[0]


def test_an_embedded_picture_does_not_count_as_text():
    source = f"Logo ![](data:image/png;base64,{'A' * 1000})"
    assert read("page.md", source, max_chars=50).text == "Logo"
    with pytest.raises(TooLargeError, match="Markdown is over 200 characters"):
        read("page.md", "word " * 200, max_chars=50)


def test_plain_text_has_pages_and_underlined_headings():
    source = "Manual\n======\n\n  # as it stands\n\nCare \n----\n\x1b[1mWipe it.\n\fDry it.\a\n"
    extracted = read("manual.txt", source)
    assert extracted.text == "Manual\n======\n\n  # as it stands\n\nCare\n----\nWipe it.\n\nDry it."
    assert places(extracted) == [(1, "Manual", "Manual"), (1, "Care", "Care"), (2, "Care", "Dry")]


@pytest.mark.parametrize(
    ("source", "title"),
    [("Minutes\n\nWe met.", "Minutes"), ("Dear Ana,\n\nWe met.", None), ("milk\neggs", None)],
)
def test_the_title_of_plain_text(source, title):
    assert read("note.txt", source).metadata.get("title") == title


def test_an_encoding_applies_only_to_files_that_are_not_utf8():
    for saved_as in ("cp1251", "utf-8"):
        assert read("note.txt", "Привет".encode(saved_as), "cp1251").text == "Привет"
    with pytest.raises(InvalidInputError, match="set `encoding`"):
        read("note.txt", "Привет".encode("cp1251"))


def test_accents_are_composed():
    assert read("note.md", "# Cafe\u0301") == read("note.md", "# Caf\xe9")


def test_a_stray_byte_does_not_cost_the_file():
    extracted = read("note.txt", "Zoë’s café\n".encode() + b"caf\xe9 two")
    assert extracted.text == "Zoë’s café\ncaf\ufffd two"
    assert "line 2" in extracted.warnings[0]


def test_gzip_unpacks_no_further_than_the_limit():
    small = file_types.TEXT._replace(max_bytes=2**20)
    with pytest.raises(TooLargeError, match="over 1 MB"):
        file_types.extract(gzip.compress(b" " * 2**21), small, None)


def test_a_placeholder_on_a_line_of_its_own_hides_nothing():
    text = read("a.md", "Run:\n\n<your-key>\n\n<template>\n\nMore text.").text
    assert text.split() == ["Run:", "<your-key>", "<template>", "More", "text."]
