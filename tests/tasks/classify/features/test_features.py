import random
from collections import Counter

import pytest

from syntagma.tasks.classify.features import vocabulary as vocabulary_module
from syntagma.tasks.classify.features.negation import NEGATORS, find_negators, negation_distance
from syntagma.tasks.classify.features.ngrams import Ngrams, phrase_keys
from syntagma.tasks.classify.features.vocabulary import Vocabulary
from syntagma.text import tokens as tokens_module
from syntagma.text.tokens import tokenize, tokenize_in_place


def words(text):
    _, starts, ends = tokenize_in_place(text)
    return [text[start:end] for start, end in zip(starts, ends, strict=True)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("I didn’t go, 'Jo'!", ["I", "didn’t", "go", ",", "'", "Jo", "'", "!"]),
        ("l'hôtel", ["l", "'", "hôtel"]),
        ("Cafe\u0301 Straße x", ["Cafe\u0301", "Straße", "x"]),
        ("好吃ok", ["好", "吃", "ok"]),
        ("ดีมาก", ["ดี", "ม", "า", "ก"]),
        ("बहुत अच्छा।", ["बहुत", "अच्छा", "।"]),
        ("👩🏽‍🚀👍🇫🇷🇯🇵", ["👩🏽‍🚀", "👍", "🇫🇷", "🇯🇵"]),
        ("\ufeff a\0b\u00a0", ["a", "b"]),
        ("", []),
    ],
)
def test_tokens_in_any_script(text, expected):
    assert words(text) == expected


def test_spellings_that_look_alike_have_one_key():
    keys, _ = phrase_keys(["don't café ❤", "DON’T  Cafe\u0301 ❤️", "don't ca\u00adfé\n❤"])
    assert len(set(keys)) == 1


def test_explanations_see_the_tokens_that_scores_do():
    chance = random.Random(0)
    for _ in range(300):
        text = "".join(chance.choices("abnt'’ .İßé\u0301好👍\u200d🇫", k=12))
        assert tokenize_in_place(text)[0].keys.tolist() == tokenize([text]).keys.tolist(), text


def test_negation_reaches_the_next_punctuation_and_not_the_next_text():
    tokens = tokenize(["didn't like this movie , but I", "oh no", "fine"])
    negated = negation_distance(tokens, find_negators(tokens, NEGATORS)) > 0
    marked = ["NOT_" * int(mark) + tokens.spelling(n, n) for n, mark in enumerate(negated)]
    assert " ".join(marked) == "didn't NOT_like NOT_this NOT_movie , but i oh no fine"


def test_counts_equal_those_of_plain_python_across_batches(monkeypatch):
    monkeypatch.setattr(tokens_module, "_BATCH_CHARACTERS", 100)
    monkeypatch.setattr(tokens_module, "_BATCH_TEXTS", 5)
    monkeypatch.setattr(vocabulary_module, "_MERGE_EVERY", 10)
    chance = random.Random(1)
    texts = [" ".join(chance.choices("abcd", k=chance.randrange(9))) for _ in range(60)]
    expected = [
        Counter(" ".join(w[i : i + n]) for n in (1, 2, 3) for i in range(len(w) - n + 1))
        for w in map(str.split, texts)
    ]
    totals = sum(expected, Counter())

    vocabulary = Vocabulary.of(Ngrams(words=3), texts, min_count=2, most=1000)

    names = vocabulary.ngrams.spell(vocabulary.keys, texts)
    assert set(names) == {name for name, count in totals.items() if count >= 2}
    assert vocabulary.count(texts).toarray().tolist() == [[c[n] for n in names] for c in expected]


def test_character_ngrams_stay_within_words():
    texts = ["banana band", "an"]
    padded = [f" {word} " for text in texts for word in text.split()]
    expected = Counter(w[i : i + n] for w in padded for n in (3, 4) for i in range(len(w) - n + 1))
    found = Ngrams(words=0, characters=4).find(tokenize(texts))
    assert sorted(Counter(found.keys.tolist()).values()) == sorted(expected.values())
