"""The bundled English tokenizer, on the kinds of text that trip tokenizers up."""

import random
import textwrap
import unicodedata
from concurrent.futures import ThreadPoolExecutor
from itertools import accumulate

import pytest
import regex

from syntagma.bundled import load_bundled
from syntagma.text.normalize import normalize
from syntagma.text.segmentation import segment_inputs
from tests.tasks.tokenization.support import assert_well_formed, outline, random_texts, sentences

PROSE = [
    "The ferry left Port Alden at 6:45 a.m. on Friday, carrying 212 people and a piano.",
    "Dr. Okafor, who had booked through the U.S. office of Northwind Ltd. in May, wasn't aboard.",
    '"Why did nobody call?" she asked.',
    "However, Captain J. R. Lund insisted that the rule (see Fig. 3 and pp. 10-12) was clear.",
    "It covered three things: fuel, weather and the crew's hours.",
    "On Monday the Harbour Board met Mrs. Vance, the mayor of St. Ives; nothing was agreed.",
    'He said, "We sail at noon."',
    "Fares rose by 3.5% to $18.20, i.e. more than the Board had promised!",
    "(The piano arrived safely.)",
    "Will it happen again?",
    "In 2019 The Coastal Review thought so, and I do too.",
]


@pytest.fixture(scope="module")
def tokenizer():
    return load_bundled("en-tokenizer")


def words(tokenizer, text):
    return tokenizer.segment([text])[0].words()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("I can't swim", "I ca n't swim"),
        ("We won't, and THEY DON'T.", "We wo n't , and THEY DO N'T ."),
        ("She’ll say it’s Anouk’s.", "She ’ll say it ’s Anouk ’s ."),
        ("You shouldn't've gone", "You should n't 've gone"),
        ("I cannot stay, I'm gonna go", "I can not stay , I 'm gon na go"),
        ("the players' coach", "the players ' coach"),
        ("O'Brien came at five o'clock", "O'Brien came at five o'clock"),
        ("The dog wags its tail and your cats watch", "The dog wags its tail and your cats watch"),
        ("It costs $1,250.75 (about 12%).", "It costs $ 1,250.75 ( about 12 % ) ."),
        ("a well-known e-mail from 1990", "a well - known e-mail from 1990"),
        ("Step b) is optional (mostly) :)", "Step b ) is optional ( mostly ) :)"),
        ("Wait... what?!", "Wait ... what ?!"),
        ("'Fine,' he said.", "' Fine , ' he said ."),
        ("Call read_file in C++.", "Call read_file in C++ ."),
        ("a hy\u00adphen", "a hyphen"),
    ],
)
def test_words(tokenizer, text, expected):
    assert words(tokenizer, text) == expected.split()


def test_words_of_a_contraction_have_their_own_spans(tokenizer):
    [found] = tokenizer.segment(["I can't swim"])
    assert (found.starts.tolist(), found.ends.tolist()) == ([0, 2, 4, 8], [1, 4, 7, 12])
    assert list(found.multiword_tokens) == [range(1, 3)]


@pytest.mark.parametrize(
    "token",
    [
        "example.com",
        "shop.example.org",
        "my-site.example.co.uk",
        "Example.COM",
        "example.museum",
        "example.org/a-b/c.html",
        "www.example.it",
        "https://example.org/a?b=c&d=e#f",
        "https://example.org/wiki/Kite_(bird)",
        "http://127.0.0.1:8000/v1",
        "first.last+tag@mail.example.org",
        "o'neil@example.org",
        "@some_one",
        "#TeaTime",
        "report.pdf",
        "3.11.2",
    ],
)
@pytest.mark.parametrize("frame", ["Try {} today", "Try {} .", "Try ( {} ) , then", 'Try " {} "'])
def test_an_address_is_one_token(tokenizer, token, frame):
    text = frame.replace("( {} ) ,", "({}),").replace(" .", ".").replace('" {} "', '"{}"')
    assert words(tokenizer, text.format(token)) == frame.format(token).split()


@pytest.mark.parametrize("face", [":)", ":-(", ";-)", ":D", ":P", ":/", "=)", "<3", "^_^", ":'("])
def test_an_emoticon_is_one_token(tokenizer, face):
    assert words(tokenizer, f"so good {face} really") == ["so", "good", face, "really"]


@pytest.mark.parametrize(
    "cluster", ["🇳🇿", "👍🏽", "👩‍👩‍👧‍👦", "❤️", "1️⃣", "#️⃣", "🏴\U000e0067\U000e0062\U000e007f"]
)
def test_an_emoji_is_one_token(tokenizer, cluster):
    assert words(tokenizer, f"so{cluster}{cluster}2") == ["so", cluster, cluster, "2"]


@pytest.mark.parametrize("word", ["cafe\u0301s", "नमस्ते", "क्षत्रिय", "한국어", "\u1112\u1161\u11ab"])
def test_combining_characters_stay_in_their_word(tokenizer, word):
    assert words(tokenizer, f"Say {word}, please") == ["Say", word, ",", "please"]


@pytest.mark.parametrize(
    "expected",
    [
        ["Pack fruit, e.g. pears, as Ito et al. advise.", "Leave by noon."],
        ["Pick a city, e.g. Paris or Rome.", "Then book."],
        ["Try shop.example.org or example.com today.", "Both work."],
        ["See https://example.org/docs.", "It is short."],
        ["Prof. Ng met Sen. Ruiz and Mr. and Mrs. Day on Jan. 5.", "They talked."],
        ["It was Smith vs. Jones in room No. 4.", "Jones won."],
        ["Bring pens, paper, etc. to class.", "We start at 9 a.m. sharp."],
        ["Bring pens, paper, etc.", "We start at nine."],
        ["She moved to the U.S.", "Her brother stayed."],
        ["The U.S. Senate met.", "J. K. Rowling did not attend."],
        ["Ito et al. (2019) found none.", "We found two."],
        ["Acme Inc. Chief Executive Jane Roe spoke.", "She left Acme Inc.", "He stayed."],
        ["Take vitamin C.", "It helps."],
        ['"Stop!" Tom shouted.', '"Why?"', "They ran on."],
        ["The answer was no.", "We left."],
        ["I love it! 😍", "The colour is great. :)", "Buy one."],
        ["the food was cold.", "we left early."],
        ["雨が降った。", "「帰ろう。」", "私たちは帰った。"],
        PROSE,
    ],
)
def test_sentences(tokenizer, expected):
    assert sentences(tokenizer, " ".join(expected)) == expected


@pytest.mark.parametrize("parts", [["It broke.", "We sent it back."], ["雨だ。", "帰ろう。"]])
def test_sentences_with_no_space_between(tokenizer, parts):
    assert sentences(tokenizer, "".join(parts)) == parts


@pytest.mark.parametrize("width", [1, 23, 70])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", " \n  "])
def test_wrapping_changes_nothing(tokenizer, width, line_end):
    text = " ".join(PROSE)
    lines = textwrap.wrap(text, width, break_long_words=False, break_on_hyphens=False)
    wrapped, plain = tokenizer.segment([line_end.join(lines), text])
    assert outline(wrapped) == outline(plain)


@pytest.mark.parametrize("blank", ["\n\n", "\r\n\r\n", "\r\r", "\n \t\n", "\n\u00a0\n", "\u2029"])
@pytest.mark.parametrize("parts", [["over the", "hill"], ["Ask Dr.", "Ito"], ["(so", ")"]])
def test_a_blank_line_ends_a_sentence(tokenizer, blank, parts):
    assert sentences(tokenizer, blank.join(parts)) == parts


def test_sentence_per_line(tokenizer):
    found = sentences(tokenizer, "One. Two.\r\nover the\n\n hill\n", sentence_per_line=True)
    assert found == ["One. Two.", "over the", "hill"]


def test_typography_and_composition_change_nothing(tokenizer):
    plain = """"Zoë's café isn't open," É. Brontë said. 'It's the owners' day off.' Été came."""
    typographic = "“Zoë’s café isn’t open,” É. Brontë said. ‘It’s the owners’ day off.’ Été came."
    texts = [plain, typographic, unicodedata.normalize("NFD", typographic)]
    first, *others = tokenizer.segment(texts)
    for other in others:
        assert [list(map(normalize, part)) for part in outline(other)] == outline(first)


@pytest.mark.parametrize("text", ["", " ", "\n\r\n\t\u3000"])
def test_a_blank_text_has_no_sentences(tokenizer, text):
    assert outline(tokenizer.segment([text])[0]) == []


@pytest.mark.parametrize(
    "text",
    ["https://example.org/" + "★" * 20_000, "7." * 20_000, "z" * 80_000, "🇳" * 20_001],
    ids=["address", "number", "word", "flags"],
)
def test_hostile_text_is_covered(tokenizer, text):
    assert "".join(words(tokenizer, text)) == text


def test_random_text_is_covered_whatever_its_batch(tokenizer):
    texts = random_texts(seed=1, count=1500)
    for text, found in zip(texts, tokenizer.segment(texts), strict=True):
        assert_well_formed(found)
        [alone] = tokenizer.segment([text])
        assert outline(found) == outline(alone)
        assert found.multiword_tokens == alone.multiword_tokens


def test_a_text_does_not_see_the_end_of_the_one_before(tokenizer):
    _, after = tokenizer.segment(["it broke", "!We left"])
    assert outline(after) == outline(tokenizer.segment(["!We left"])[0])


def test_random_text_is_never_cut_inside_a_cluster(tokenizer):
    for found in tokenizer.segment(random_texts(seed=2, count=1500)):
        edges = {edge for markup in found.markup for edge in (markup.start, markup.end)}
        for chunk in regex.finditer(r"[^\s\x1c-\x1f]+", found.text):
            lengths = map(len, regex.findall(r"\X", chunk[0]))
            edges.update(accumulate(lengths, initial=chunk.start()))
        assert {*found.starts.tolist(), *found.ends.tolist()} <= edges


def test_random_text_is_split_alike_in_nfc_and_nfd(tokenizer):
    texts = random_texts(seed=3, count=1500)
    composed, decomposed = (
        [
            [list(map(normalize, part)) for part in outline(found)]
            for found in tokenizer.segment([unicodedata.normalize(form, text) for text in texts])
        ]
        for form in ("NFC", "NFD")
    )
    assert composed == decomposed


def test_threads_share_one_model(tokenizer):
    texts = [" ".join(random.Random(seed).sample(PROSE, 6)) for seed in range(40)]
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda text: outline(tokenizer.segment([text])[0]), texts))
    assert found == list(map(outline, tokenizer.segment(texts)))


def test_lists_of_words_are_left_as_given(tokenizer):
    found = segment_inputs(tokenizer, [["can't", "go."], "can't go.", []])
    assert list(map(outline, found)) == [[["can't", "go."]], [["ca", "n't", "go", "."]], []]
