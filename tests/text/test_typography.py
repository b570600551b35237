import random

import numpy as np
import pytest

from syntagma.text.typography import may_differ, plain, read

FRAGMENTS = [
    *["a", "of", "well", "known", " ", " ", ".", "\n", "-\n", "\u2010\r\n ", "\u00ad\n", "ﬃ", "é"],
    *[
        "<b>",
        "</b>",
        "<br>",
        "<",
        ">",
        "&",
        "&amp;",
        "&#xFB01;",
        "&nbsp;",
        "\u200b",
        "\u200d",
        "👩",
    ],
]


def random_texts(seed):
    generator = random.Random(seed)
    return ["".join(generator.choices(FRAGMENTS, k=generator.randrange(12))) for _ in range(500)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("The ﬁlm was terriﬁc, and baﬄing", "The film was terrific, and baffling"),
        ("\ufeffter\u00adri\u200bb\u200cle\u200e", "terrible"),
        ("ter\u00ad\nrible", "terrible"),
        ("Johnson &amp; Johnson &amp;amp; Co", "Johnson & Johnson & Co"),
        ("caf&eacute;&nbsp;&#8364;5 &#x27;ok&#39; ter&shy;rible", "café €5 'ok' terrible"),
        ("Hi\n> > one\n> Two\nthree\n>\n>Four\nFive", "Hi\n  one\n\n Two\nthree\n\n\nFour\n\nFive"),
        ('<a href="x"\n>Anna</a\n>\nBerg', "Anna\nBerg"),
        ("&lt;b&gt;", "<b>"),
        ("<b>Great</b>, (<i>really</i>)", "Great, (really)"),
        ("<span>Price</span><span>Total</span>", "Price Total"),
        ("One<BR/>two</p>", "One\n\ntwo\n\n"),
        ('<a title="a > b"\n download>link</a>', "link"),
        ("<!DOCTYPE html><!-- <b> --><script>if (a<b) go()</script>Hi", "Hi"),
        ("<to>Anna</to><from>Carlos</from>", "Anna\n\nCarlos"),
    ],
)
def test_the_plain_reading(text, expected):
    assert plain(text) == read(text).text == expected


@pytest.mark.parametrize(
    "text",
    [
        "a < b and c > d, or a<b and c>d",
        "List<String>, Box<B> and cp <source> <target>",
        "Anna <anna@example.org>, see <https://example.org> <3",
        "the `<br>` tag",
        ">50% agreed\n>:(",
        "AT&T, R&D; x.org/?a=1&copy=2 &nothing;",
        "👩\u200d👧 می\u200cخواهم",
        "pre-\nand post-war",
        "a list -\nof things-\n\nthat ends-\n- here",
    ],
)
def test_what_only_looks_like_typography_stays(text):
    assert plain(text) == text


@pytest.mark.parametrize(
    "word",
    [
        *["infor|mation", "manu|facturer", "car|pet", "thous|and", "Washing|ton", "INFOR|MATION"],
        *["token|izer", "scroll|able", "Zusammen|arbeit", "well-|known", "long-|term", "e-|mail"],
        *["COVID-|19", "anti-|American", "EU-|wide", "ex-|wife", "face-|to-face", "mother-in-|law"],
    ],
)
@pytest.mark.parametrize("line_end", ["\n", " \r\n  "])
def test_a_broken_word_keeps_only_its_own_hyphen(word, line_end):
    broken = word.replace("-|", "|").replace("|", f"-{line_end}")
    assert plain(f"the {broken}.") == f"the {word.replace('|', '')}."


def sources(text, edits):
    """For each character of the plain text, the span that it came from."""
    spans, done = [], 0
    for start, end, new, _ in edits:
        spans += [(at, at + 1) for at in range(done, start)] + [(start, end)] * len(new)
        done = end
    return spans + [(at, at + 1) for at in range(done, len(text))]


def test_the_map_agrees_with_a_table_of_every_character():
    for text in random_texts(seed=1):
        reading = read(text)
        expected, positions = sources(text, reading.edits), np.arange(len(reading.text))
        found = zip(reading.starts(positions), reading.ends(positions + 1), strict=True)
        assert list(found) == expected
        if expected:
            assert reading.span(0, len(expected)) == (expected[0][0], expected[-1][1])


def test_the_quick_check_misses_nothing():
    passed = [text for text in random_texts(seed=2) if not may_differ(text)]
    assert len(passed) > 20
    assert list(map(plain, passed)) == passed
