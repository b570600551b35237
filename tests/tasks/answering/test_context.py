"""A context's sentences and windows, and their places in the text as it was sent."""

import random

import pytest

from syntagma.bundled import load_bundled
from syntagma.core.span_rows import SpanRow
from syntagma.tasks.answering.context import Context
from syntagma.tasks.answering.dataset import AskedQuestion, QuestionedContext
from syntagma.tasks.answering.examples import examples_of, with_wrong_contexts
from syntagma.tasks.answering.windows import context_windows
from tests.neural.transformer.tiny import byte_pairs, tiny_base, unigrams, word_pieces

PARTS = [
    *("Anna", "runs", "the cat", "Oslo.", "good!", "3.50", "\n", "\n\n", "<b>dog</b>", "&amp;"),
    *("cafe\u0301", "o\ufb03ce", "“food”", "😀", "ser\u00advice", "東京", "a@b.io", "\r\n> quoted"),
]


@pytest.fixture(scope="module")
def tokenizer():
    return load_bundled("en-tokenizer")


@pytest.fixture(scope="module")
def pieces():
    return tiny_base().pieces


def random_texts(count):
    chance = random.Random(0)
    return [" ".join(chance.choices(PARTS, k=chance.randrange(60))) for _ in range(count)]


def row(context, question, *answers):
    spans = [SpanRow(start=(at := context.index(own)), end=at + len(own)) for own in answers]
    asked = AskedQuestion(question=question, answers=spans)
    return QuestionedContext(context=context, questions=[asked])


def test_a_full_stop_ends_each_heading_and_list_item(tokenizer):
    context = Context("Refunds\n\n- Cards\n- Cash\n\nWe pay them\nin five days.", tokenizer)
    assert context.text == "Refunds.\n- Cards.- Cash.\nWe pay them\nin five days."


def test_stretches_are_whole_sentences_that_repeat_the_last(tokenizer):
    context = Context("We ran. It rained. They hid. It cleared. We left.", tokenizer)
    assert [context.text[start:end] for start, end in context.stretches(33)] == [
        "We ran. It rained. They hid.",
        "They hid. It cleared. We left.",
    ]


@pytest.mark.parametrize("kind", [word_pieces, byte_pairs, unigrams])
def test_the_windows_cover_every_word_within_their_size(kind, tokenizer):
    pieces = tiny_base(kind()).pieces
    for text in random_texts(25):
        covered = set()
        for window in context_windows(pieces, "who runs", Context(text, tokenizer), 40):
            assert len(window.reading) <= 40
            assert 0 <= window.starts.min() <= window.ends.max() <= len(text)
            covered.update(range(window.starts[0], window.ends[-1]))
        assert {at for at, letter in enumerate(text) if letter in "AOg3😀東"} <= covered


def test_pieces_point_into_the_text_as_sent(pieces, tokenizer):
    text = "😀 cafe\u0301 &amp; <b>dog</b> ser\u00advice"
    [window] = context_windows(pieces, "who", Context(text, tokenizer), 48)
    spans = zip(window.starts[window.can_start], window.ends[window.can_end], strict=True)
    assert [text[start:end] for start, end in spans] == [
        *("😀", "cafe\u0301", "&amp;", "dog", "ser\u00advice")
    ]


@pytest.mark.parametrize("whole", ["1,250.75", "a.b@c.io", "https://c.io/a?b=1", "kite"])
def test_an_answer_cannot_start_or_end_inside(whole, pieces, tokenizer):
    [window] = context_windows(pieces, "who", Context(whole, tokenizer), 48)
    assert len(window.starts) > 1
    assert window.starts[window.can_start].tolist() == [0]
    assert window.ends[window.can_end].tolist() == [len(whole)]


def test_the_sentences_around_a_span_match_a_plain_search(tokenizer):
    text = "Anna runs. The cat sees Oslo!  Is it good?\n\nYes."
    sentences = [(0, 10), (11, 29), (31, 42), (44, 48)]
    context, letters = Context(text, tokenizer), [n for n, c in enumerate(text) if c.strip()]
    for start in letters:
        for last in letters[letters.index(start) :]:
            touched = [(low, high) for low, high in sentences if low <= last and high > start]
            assert context.sentences_around(start, last + 1) == (touched[0][0], touched[-1][1])


def test_examples_hold_the_answer_and_few_windows_without_it(pieces, tokenizer):
    context = "The cat runs. " * 40 + "Anna is in Oslo. " + "The dog runs. " * 40
    examples = [*examples_of([row(context, "where is anna", "slo")], pieces, tokenizer, 32)]
    quoted = [
        context[window.starts[first] : window.ends[last]]
        for window, answers in examples
        for first, last in answers
    ]
    assert set(quoted) == {"Oslo"}
    assert len(examples) == len(quoted) + 2


def test_a_wrong_context_shares_words_and_lacks_the_answer():
    rows = [
        row("Anna lives in Oslo.", "Where does Anna live?", "Oslo"),
        row("Anna does live in OSLO now.", "Why?"),
        row("Anna sings.", "Why?"),
        row("Cats purr.", "Why?"),
    ]
    assert with_wrong_contexts(rows, 1, 0) == [*rows, row("Anna sings.", "Where does Anna live?")]
    assert with_wrong_contexts(rows, 0, 0) == rows
