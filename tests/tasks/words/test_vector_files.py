"""Vector files whose words are unusual."""

import random
import struct

import numpy as np
import pytest

from syntagma.core.algorithm import ignore_progress
from syntagma.tasks.words.algorithms import IMPORTED_VECTORS
from syntagma.tasks.words.vectors.files import import_vectors
from syntagma.tasks.words.vectors.model import WordVectors

LAYOUTS = ["glove", "word2vec", "word2vec_binary"]


@pytest.fixture
def imported(tmp_path):
    def import_file(content):
        (tmp_path / "file").write_bytes(content)
        trained = import_vectors(tmp_path / "file", ignore_progress)
        return WordVectors.load(trained.artifact, {}), trained.warnings

    return import_file


def written(layout, words):
    """The nth word has the vector (n, 0.5)."""
    is_binary = layout == "word2vec_binary"
    rows = [
        b"%b %b\n" % (word, struct.pack("<2f", n, 0.5) if is_binary else b"%d 0.5" % n)
        for n, word in enumerate(words)
    ]
    header = b"" if layout == "glove" else b"%d 2\n" % len(words)
    return header + b"".join(rows)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    "odd",
    ["\x01", "\0", "a\0b", "\ftea", "\x1c", "\x85", "\ufeff", "\ufefftea", "a\rb", "", "\ufffd"],
)
def test_an_odd_word_keeps_its_vector(imported, layout, odd):
    words = ["tea", odd, "milk"]
    model, warnings = imported(written(layout, encoded(words)))
    assert model.vocabulary.words == words
    assert model.vectors.tolist() == [[0, 0.5], [1, 0.5], [2, 0.5]]
    assert not warnings


def encoded(words):
    return [word.encode() for word in words]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("others", [["tea"], ["thé"], ["чай", "茶"]])
@pytest.mark.parametrize(("whole", "kept"), [("café", "caf"), ("a€", "a"), ("🍵", ""), ("да", "д")])
def test_a_word_cut_in_mid_character_is_read_with_a_warning(imported, layout, others, whole, kept):
    model, warnings = imported(written(layout, [*encoded(others), whole.encode()[:-1]]))
    assert model.vocabulary.words == [*others, f"{kept}\ufffd"]
    assert "not UTF-8, and have \ufffd" in warnings[0]


def test_a_cut_word_far_into_the_file_names_its_line(imported):
    words = ["thé".encode(), *(b"word%d" % n for n in range(40_000)), b"caf\xc3"]
    model, warnings = imported(written("glove", words))
    assert model.vocabulary.words[-1] == "caf\ufffd"
    assert "line 40002" in warnings[0]


@pytest.mark.parametrize("first", [b". . .", b""])
def test_the_first_word_may_be_a_phrase_or_blank(imported, first):
    model, _ = imported(written("glove", [first, b"tea", b"milk"]))
    assert model.vectors.tolist() == [[0, 0.5], [1, 0.5], [2, 0.5]]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_exports_of_any_words_read_back(imported, layout):
    chance = random.Random(0)
    pieces = [*'\0\x01\x1a\v\f\x1c\x85\xa0\u2028\ufeff\ufffd#"a1é🍵', "", "-0.5", "nan", "x" * 5000]
    for _ in range(150):
        words = list({"".join(chance.choices(pieces, k=chance.randint(1, 2))): 0 for _ in range(4)})
        vectors = np.array(chance.choices([0, 2, -0.3, 1e-9], k=12), "f4").reshape(4, 3)
        vectors = vectors[: len(words), : chance.randint(1, 3)]
        content = b"".join(IMPORTED_VECTORS.exporters[layout](WordVectors(words, vectors)))
        model, warnings = imported(content)
        assert (model.vocabulary.words, warnings) == (words, ())
        assert model.vectors.tolist() == vectors.tolist()
