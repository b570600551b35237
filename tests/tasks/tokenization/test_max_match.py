import random

import pytest
from rapidfuzz.distance import Levenshtein

from syntagma.bundled import load_bundled
from syntagma.core.algorithm import Training
from syntagma.core.corpus import Corpus, DatasetKind
from syntagma.core.errors import InvalidInputError
from syntagma.tasks.tokenization.max_match import MAX_MATCH, MaxMatchParams
from tests.tasks.tokenization.support import assert_well_formed, outline, random_texts, treebank


def train(rows, **params):
    corpus = rows if isinstance(rows, Corpus) else Corpus(DatasetKind.TEXT, rows)
    trained = MAX_MATCH.train(Training(corpus), MaxMatchParams(**params))
    return MAX_MATCH.load(trained.artifact, {"splitter": load_bundled("en-tokenizer")})


def longest_first(text, dictionary):
    if not text:
        return []
    word = max((word for word in dictionary if text.startswith(word)), key=len, default=text[0])
    return [word, *longest_first(text[len(word) :], dictionary)]


def test_textbook_sentence():
    """From Jurafsky and Martin, Speech and Language Processing (2018 draft)."""
    model = train(["we can canon only see a ash short ort distance ahead"])
    words = model.segment(["wecanonlyseeashortdistanceahead"])[0].words()
    assert " ".join(words) == "we canon l y see ash ort distance ahead"
    intended = ["we", "can", "only", "see", "a", "short", "distance", "ahead"]
    assert Levenshtein.distance(words, intended) / len(intended) == 5 / 8


@pytest.mark.parametrize("seed", range(10))
def test_agrees_with_trying_every_word(seed):
    generator = random.Random(seed)
    dictionary = ["".join(generator.choices("abc", k=generator.randrange(1, 5))) for _ in range(15)]
    text = "".join(generator.choices("abc", k=80))
    assert train(dictionary).segment([text])[0].words() == longest_first(text, dictionary)


def test_case():
    assert train(["red kite."]).segment(["RedKITE"])[0].words() == ["Red", "KITE"]
    assert train(["red"], ignore_case=False).segment(["Redred"])[0].words() == [*"Red", "red"]


def test_learns_the_words_of_a_treebank():
    [found] = train(treebank("我们|喜欢|学习|。")).segment(["我们学习。他喜欢。"])
    assert outline(found) == [["我们", "学习", "。"], ["他", "喜欢", "。"]]


def test_an_empty_dictionary_is_refused():
    with pytest.raises(InvalidInputError, match="lower min_count"):
        train(["one two"], min_count=2)


def test_random_text_is_covered():
    for found in train(random_texts(seed=7, count=200)).segment(random_texts(seed=8, count=300)):
        assert_well_formed(found)
