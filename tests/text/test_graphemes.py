import regex

from syntagma.text.graphemes import fold, skeleton
from syntagma.text.normalize import normalize
from tests.tasks.tokenization.support import random_texts


def test_agrees_with_clustering_the_whole_text():
    for text in random_texts(seed=9, count=1000):
        # Spaces, invisible characters and keycaps have rules of their own.
        text = regex.sub(r"[\s\x1c-\x1f\u00ad\u200b\u200e\u200f\u2060\ufeff\u20e3]", "", text)
        clusters = regex.findall(r"\X", text)
        found = skeleton(text)
        assert found.text == "".join(normalize(cluster)[0] for cluster in clusters)
        if found.positions is not None:
            assert found.positions[1:].tolist() == [m.end() for m in regex.finditer(r"\X", text)]


def test_a_mark_does_not_take_the_space_before_it():
    assert skeleton("a \u0301").text == "a \u0301"


def test_folding_keeps_the_length():
    text = "".join(map(chr, range(0x20000)))
    assert len(fold(text)) == len(text)
