import random

import pytest

from syntagma.tasks.sentiment.words import UNKNOWN, Vocabulary

WORDS = ["", "not", "so", "good", "love", "is", "my", "day", ".", "great"]


def read(text):
    return [WORDS[word] for word in Vocabulary(WORDS).read([text]).words]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("sooo goooood looove", ["so", "good", "love"]),
        ("#NotMyDay #good", ["not", "my", "day", "good"]),
        ("#goodwin", [""]),
        ("Ana de la Cruz is good", ["", "is", "good"]),
        ("x" * 500 + " good", ["", "good"]),
        (" \n", []),
    ],
)
def test_words_outside_the_vocabulary(text, words):
    assert read(text) == words


def test_unknown_words_do_not_merge_across_texts():
    texts = Vocabulary(WORDS).read(["zig", "", "zag"])
    assert texts.words.tolist() == [UNKNOWN, UNKNOWN]
    assert texts.lengths().tolist() == [1, 0, 1]


@pytest.mark.parametrize("hide_names", [True, False])
def test_names_are_left_out_of_the_vocabulary_on_request(hide_names):
    texts = ["Great, said Okafor.", "we met Okafor and the Danish cook", "a great cook"]
    words = Vocabulary.learn(texts, ["fine"], size=100, hide_names=hide_names).words
    assert {"great", "cook", "fine"} <= set(words)
    assert ("okafor" in words) == ("danish" in words) == (not hide_names)


def test_the_quick_reading_of_a_chunk_agrees_with_the_general_one():
    vocabulary = Vocabulary([*WORDS, ":)", ",", "!!", "...", ")", "mr", "can"])
    pieces = ["good", "cant", "mr", "www", "zig", "sooo", "d", "3", *"#\"“”.,!:)('@…"]
    chance = random.Random(0)
    for _ in range(5000):
        chunk = "".join(chance.choices(pieces, k=chance.randint(1, 4)))
        assert vocabulary._read_short_chunk(chunk) == vocabulary._read_chunk(chunk), chunk
