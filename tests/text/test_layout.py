import random
import textwrap

import pytest

from syntagma.text import layout
from syntagma.text.layout import Usage, find_layout
from syntagma.text.lines import Kind, read_line

WORDS = "the harbour board met Anna Berg in 1990, and The ferry left. Nobody knew (why) - so"


def usage(word):
    return Usage(word == "the", word in ("The", "Nobody"), word.islower(), word in ("met", "left"))


@pytest.mark.parametrize(
    ("written", "kind", "content"),
    [
        ("  - [x] done", Kind.ITEM, "done"),
        ("(iv) fourth", Kind.ITEM, "fourth"),
        ("2.1 Data", Kind.ITEM, "Data"),
        ("2.1 million", Kind.TEXT, "2.1 million"),
        ("-5 degrees", Kind.TEXT, "-5 degrees"),
        ("## Usage", Kind.HEADING, "Usage"),
        ("#hashtag", Kind.TEXT, "#hashtag"),
        ("|---|:-:|", Kind.RULE, "|---|:-:|"),
        ("pens    10", Kind.ROW, "pens    10"),
        ("It cost 1,000.   We paid", Kind.TEXT, "It cost 1,000.   We paid"),
        ("Subject: Lunch", Kind.FIELD, "Subject: Lunch"),
    ],
)
def test_what_a_line_is(written, kind, content):
    line = read_line(written, 0)
    assert (line.kind, written[line.content_start :]) == (kind, content)


def test_the_short_cut_for_wrapped_prose_agrees_with_reading_each_line(monkeypatch):
    generator = random.Random(0)
    paragraphs = [
        textwrap.fill(
            " ".join(generator.choices(WORDS.split(), k=50)), generator.randrange(50, 100)
        )
        for _ in range(300)
    ]
    passed = [own for own in paragraphs if layout._is_wrapped_prose(own, own.split("\n"))]
    assert len(passed) > 100
    monkeypatch.setattr(layout, "_is_wrapped_prose", lambda *_: False)
    assert [own for own in passed if find_layout(own, usage).breaks] == []
