import random as randomness

import numpy as np
import pytest

from syntagma.core.errors import InvalidInputError
from syntagma.tasks.similarity.encoder import Encoder
from syntagma.tasks.similarity.passages import encode_passages, pieces, split
from syntagma.text.analyzer import Analyzer


@pytest.mark.parametrize(
    ("language", "one", "other"),
    [
        ("en", "Running DOGS", "run dog"),
        ("en", "café", "cafe\u0301"),
        ("en", "Café", "cafe"),
        ("en", "ﬁne co\u00adop", "fine coop"),
        ("en", 'c++ AND (title:"x', "c and title x"),
        ("en", "don’t", "don't"),
        ("French", "chevaux", "cheval"),
        ("de", "Häuser", "Haus"),
        ("none", "東京タワー", "東 京 タ ワ ー"),
    ],
)
def test_spellings_that_give_the_same_terms(language, one, other):
    analyzer = Analyzer(language)
    assert analyzer.terms(one) == analyzer.terms(other) != []


def test_function_words_count_only_when_alone():
    analyzer = Analyzer("en")
    assert list(analyzer.query("What is the kite?")) == [b"kite"]
    assert list(analyzer.query("The Who")) == [b"the", b"who"]


def test_an_unknown_language_is_refused_with_the_choices():
    with pytest.raises(InvalidInputError, match="fr"):
        Analyzer("klingon")


def test_passages_cover_the_text_within_the_limit():
    random = randomness.Random(0)
    for _ in range(300):
        bits = ["word", " ", ". ", "\n", "\n\n", "。", "z" * 70]
        text, limit = "".join(random.choices(bits, k=random.randint(0, 80))), random.randint(4, 90)
        parts = pieces(text, split(text, limit))
        assert "".join(parts) == text
        assert all(0 < len(part) <= limit for part in parts) or parts == [""]


def test_passages_end_with_sentences():
    text = "The goat ate one more leaf. " * 100
    assert all(part.endswith("leaf. ") for part in pieces(text, split(text)))


def test_passages_shrink_until_the_encoder_reads_them_whole():
    class ReadsTwentyWords(Encoder):
        dimensions = 2

        def encode(self, texts):
            assert not any(self.truncates(texts))
            return np.ones((len(texts), 2), np.float32)

        def truncates(self, texts):
            return [len(text.split()) > 20 for text in texts]

    text = "a b " * 700
    (passages,) = encode_passages(ReadsTwentyWords(), [text])
    assert "".join(pieces(text, passages.bounds)) == text
    assert len(passages.vectors) == len(passages.bounds) - 1
