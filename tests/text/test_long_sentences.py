from dataclasses import replace

from syntagma.text.long_sentences import split_long_sentences
from syntagma.text.segmentation import Segmentation


def test_a_sentence_at_the_limit_is_left_alone():
    whole = Segmentation.of_sentence(["a"] * 6)
    assert split_long_sentences(whole, 6) is whole


def test_cuts_at_the_strongest_late_punctuation():
    split = split_long_sentences(Segmentation.of_sentence(list("a.b;c,defg")), 6)
    assert split.sentence_ends.tolist() == [4, 10]
    assert "split into 2 parts" in split.warnings[0]


def test_never_cuts_inside_a_written_token():
    whole = replace(Segmentation.of_sentence(["a"] * 8), multiword_tokens=[range(5, 7)])
    assert split_long_sentences(whole, 6).sentence_ends.tolist() == [5, 8]
