import random
from collections import Counter
from itertools import islice, pairwise

import pytest

from syntagma.bundled import load_bundled
from syntagma.core.algorithm import Training
from syntagma.core.corpus import Corpus, DatasetKind
from syntagma.tasks.tokenization.bpe import BPE, END, BpeParams, BpeTokenizer, learn_merges
from tests.tasks.tokenization.support import assert_well_formed, outline, random_texts

# Jurafsky and Martin, Speech and Language Processing (2019 draft), who write END as "_".
TEXTBOOK = {"low": 5, "lowest": 2, "newer": 6, "wider": 3, "new": 2}


def train(texts, **params):
    trained = BPE.train(Training(Corpus(DatasetKind.TEXT, texts)), BpeParams(**params))
    return BPE.load(trained.artifact, {"splitter": load_bundled("en-tokenizer")}), trained


def replay(word, merges):
    symbols = [*word, END]
    for left, right in merges:
        place = 0
        while place < len(symbols) - 1:
            if symbols[place : place + 2] == [left, right]:
                symbols[place : place + 2] = [left + right]
            place += 1
    return symbols


def merges_by_recounting(words):
    merges = {}
    while True:
        counts = Counter()
        for word, count in words.items():
            for pair in pairwise(replay(word, merges)):
                counts[pair] += count
        if not counts:
            return list(merges.items())
        best = min(counts, key=lambda pair: (-counts[pair], pair))
        merges[best] = counts[best]


def test_textbook_merges():
    pairs, counts = zip(*islice(learn_merges(TEXTBOOK), 8), strict=True)
    written = " ".join("+".join(pair).replace(END, "_") for pair in pairs)
    assert written == "e+r er+_ e+w n+ew l+o lo+w new+er_ low+_"
    assert counts == (9, 9, 8, 8, 7, 7, 6, 5)


@pytest.mark.parametrize(
    ("word", "expected"),
    [
        ("newer", "newer_"),
        ("lower", "low er_"),
        ("lowest", "low e s t _"),
        ("wider", "w i d er_"),
        ("new", "new _"),
    ],
)
def test_textbook_encodings(word, expected):
    model, _ = train([" ".join(Counter(TEXTBOOK).elements())], merges=8)
    assert [symbol.replace(END, "_") for symbol in model.encode(word)] == expected.split()
    assert model.segment([word])[0].words() == expected.replace("_", "").split()


@pytest.mark.parametrize("seed", range(20))
def test_agrees_with_recounting_and_replay(seed):
    generator = random.Random(seed)
    words = ["".join(generator.choices("aab", k=generator.randrange(1, 12))) for _ in range(30)]
    counts = Counter(words[:15])
    learned = list(learn_merges(counts))
    assert learned == merges_by_recounting(counts)
    merges = [pair for pair, _ in learned]
    model = BpeTokenizer(merges, splitter=None)
    assert [model.encode(word) for word in words] == [replay(word, merges) for word in words]


def test_pieces_are_spans_of_whole_clusters():
    model, _ = train(["café café"])
    [found] = model.segment([" cafe\u0301 👍🏽👍🏽. Café"])
    assert outline(found) == [["cafe\u0301", "👍🏽", "👍🏽", "."], ["C", "afé"]]
    assert found.starts.tolist() == [1, 7, 9, 11, 13, 14]


def test_says_when_it_runs_out_of_pairs():
    _, trained = train(["ab ab c"], merges=50)
    assert "Only 2 of 50 merges" in trained.warnings[0]


def test_random_text_is_covered():
    model, _ = train(random_texts(seed=5, count=200))
    for found in model.segment(random_texts(seed=6, count=300)):
        assert_well_formed(found)
