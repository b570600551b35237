"""The bundled English tokenizer on mail, Markdown, HTML, legal text and text from PDFs."""

import random
import re
import textwrap
from pathlib import Path

import pytest

from syntagma.bundled import load_bundled
from syntagma.text.typography import plain
from tests.tasks.tokenization.support import assert_well_formed, outline, random_texts, sentences
from tests.tasks.tokenization.test_english import PROSE

ESCAPES = {r"\n": "\n", r"\r": "\r", r"\t": "\t"}
CASES = [
    re.sub(r"\\.", lambda escape: ESCAPES[escape[0]], line)
    for line in Path(__file__).with_name("everyday.txt").read_text(encoding="utf-8").splitlines()
    if line and not line.startswith("//")
]


@pytest.fixture(scope="module")
def tokenizer():
    return load_bundled("en-tokenizer")


@pytest.mark.parametrize("case", CASES, ids=lambda case: ascii(case[:30]))
def test_sentences(tokenizer, case):
    assert sentences(tokenizer, case.replace("¦", "")) == list(map(str.strip, case.split("¦")))


def test_a_text_is_split_alike_whatever_its_batch_and_line_ends(tokenizer):
    texts = [case.replace("¦", "").replace("\r", "") for case in CASES]
    alone = [outline(tokenizer.segment([text])[0]) for text in texts]
    for line_end in ("\n", "\r\n", "\r"):
        found = tokenizer.segment([text.replace("\n", line_end) for text in texts])
        assert list(map(outline, found)) == alone


@pytest.mark.parametrize("width", range(30, 101, 7))
@pytest.mark.parametrize("prefix", ["", "    ", "> "])
def test_wrapped_prose_keeps_its_sentences(tokenizer, width, prefix):
    parts = random.Random(width).sample(PROSE, 6)
    lines = textwrap.wrap(" ".join(parts), width, break_on_hyphens=False)
    found = sentences(tokenizer, "\n".join(prefix + line for line in lines))
    assert [" ".join(sentence.replace(">", "").split()) for sentence in found] == parts


@pytest.mark.parametrize(
    ("text", "written", "read"),
    [
        ("The ﬁlm was ter\u00adrible", "The|ﬁlm|was|ter\u00adrible", "The film was terrible"),
        ("more infor-\nmation", "more|infor-\nmation", "more information"),
        ("> more infor-\n> mation", ">|more|infor-\n> mation", "more information"),
        ("more infor-\n\fmation", "more|infor-\n\fmation", "more information"),
        ("I can-\nnot", "I|can-|not", "I can not"),
        ("It isn&#39;t Roe v. Wade", "It|is|n&#39;t|Roe|v.|Wade", "It is n't Roe v. Wade"),
        ('<a href="x y">Go</a>&nbsp;on', '<a href="x y">|Go|</a>|&nbsp;|on', "Go on"),
        ("<b>Anna</b>'s", "<b>|Anna|</b>|'s", "Anna 's"),
        ("Ask <i>Dr</i>. Ito", "Ask|<i>|Dr|</i>|.|Ito", "Ask Dr . Ito"),
        ("\ufeffHello\u200e", "\ufeff|Hello\u200e", "Hello"),
        ("> Anna\n> > and I", ">|Anna|>|>|and|I", "Anna and I"),
        ("<br>", "<br>", ""),
    ],
)
def test_tokens_are_as_sent_and_words_are_plain(tokenizer, text, written, read):
    [found] = tokenizer.segment([text])
    assert found.with_markup().written_words() == written.split("|")
    assert found.words() == read.split()


def test_the_words_of_random_text_spell_its_plain_reading(tokenizer):
    for found in tokenizer.segment(random_texts(seed=4, count=500)):
        assert "".join("".join(found.words()).split()) == "".join(plain(found.text).split())


def test_the_parts_of_a_text_share_out_its_markup(tokenizer):
    for found in tokenizer.segment(random_texts(seed=5, count=500)):
        parts = [own for part in found.parts(3) for own in outline(part.with_markup())]
        assert parts == (outline(found.with_markup()) if found.words() else [])


def test_sentence_per_line_outranks_the_layout(tokenizer):
    text = "One.<br>Two infor-<b>\n</b>mation ﬁles\n>"
    [found] = tokenizer.segment([text], sentence_per_line=True)
    assert_well_formed(found)
    assert list(map(" ".join, outline(found.with_markup()))) == [
        "One . <br> Two infor - <b>",
        "</b> mation files",
        ">",
    ]
