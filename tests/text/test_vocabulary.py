import random

import pytest

from syntagma.text.vocabulary import WordList, number_tokens


@pytest.mark.parametrize("size", [0, 200])
def test_tokens_are_numbered_as_they_first_occur(size):
    tokens = random.Random(0).choices("abcdefgh", k=size)
    words = sorted(set(tokens), key=tokens.index)
    numbers, numbered = number_tokens(iter(tokens))
    assert list(numbers.items()) == [(word, words.index(word)) for word in words]
    assert numbered.tolist() == [words.index(token) for token in tokens]


def test_a_word_list_passes_over_words_that_it_lacks():
    words = WordList(["tea", "milk", "sugar"])
    assert words.first_of(["lemon", "sugar", "tea"]) == 2
    assert words.flags(["milk", "lemon"]).tolist() == [False, True, False]
