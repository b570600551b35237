import pytest

from syntagma.text.prose_words import find_words, opens_sentence


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("(Well-known) “cafe\u0301s”—don’t! 🍵", ["Well", "known", "cafe\u0301s", "don’t"]),
        ("the dog's **bone**...", ["the", "dog", "bone"]),
        ("a.b a_b a/b a1 aB f() -x @a #a <b> `a b` x=y", []),
        ("z" * 80_000 + " " + "a-" * 40_000 + "1 " + "`" * 80_001, []),
    ],
    ids=range(4),
)
def test_only_prose_is_checked(text, words):
    assert [text[word.start : word.end] for word in find_words(text)] == words


def test_a_title_or_an_initial_ends_no_sentence():
    text = 'Ask Prof. Ames or J. Bell today. "Then go!" Now'
    assert [w.text for w in find_words(text) if opens_sentence(w, text)] == ["Ask", "Then", "Now"]
