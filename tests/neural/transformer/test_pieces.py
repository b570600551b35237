import pytest

from syntagma.core.errors import InvalidArtifactError
from syntagma.neural.transformer.windows import CASE, ID, SEGMENT
from tests.neural.transformer.tiny import byte_pairs, tiny_base, unigrams, word_pieces

EVERY_KIND = pytest.mark.parametrize("make", [word_pieces, byte_pairs, unigrams])


@EVERY_KIND
@pytest.mark.parametrize("text", ["The cat sees a Zebra.", "", "naïve 🙂 dog"])
def test_rows_are_what_the_tokenizer_gives(make, text):
    pieces = tiny_base(make()).pieces
    assert pieces.read(text).rows[:, ID].tolist() == make().encode(text).ids
    pair, wanted = pieces.read_pair("a dog", text), make().encode("a dog", text)
    assert pair.rows[:, ID].tolist() == wanted.ids
    assert pair.rows[:, SEGMENT].tolist() == wanted.type_ids


@EVERY_KIND
def test_a_long_text_gives_the_same_pieces_in_slices(make, monkeypatch):
    pieces, text = tiny_base(make()).pieces, "The cat sees a Zebra, and runs. " * 5
    whole = pieces.read(text, cased=True)
    monkeypatch.setattr("syntagma.neural.transformer.pieces._SLICE", 17)
    sliced = pieces.read(text, cased=True)
    assert sliced.rows.tolist() == whole.rows.tolist()
    assert sliced.offsets[:, 1].tolist() == whole.offsets[:, 1].tolist()
    assert pieces.read("x" * 40).offsets[-1, 1] == 40


@EVERY_KIND
def test_each_word_stands_at_its_own_first_piece(make):
    words = ["The", "zebra", "sees", "a", "dog", "."]
    sentence = tiny_base(make()).pieces.read_words(words)
    ends = sentence.reading.offsets[:, 1]
    start = 0
    for word, row in zip(words, sentence.firsts - sentence.reading.head, strict=True):
        assert start < ends[row] <= start + len(word)
        assert row == 0 or ends[row - 1] <= start
        start += len(word) + 1


def test_a_word_with_no_piece_stands_at_the_next():
    sentence = tiny_base().pieces.read_words(["cat", "\u200b", "dog", "\u200b"])
    assert sentence.firsts.tolist() == [1, 2, 2, 3]
    assert len(sentence.reading) == 4


def test_pieces_carry_the_case_of_their_word_only_when_asked():
    pieces = tiny_base().pieces
    text = "cat Oslo UN iPad ."
    assert pieces.read(text, cased=True).rows[:, CASE].tolist() == [0, 1, 2, 3, 3, 4, 4, 4, 4, 1, 0]
    assert not pieces.read(text).rows[:, CASE].any()


def test_a_tokenizer_larger_than_the_table_is_refused():
    with pytest.raises(InvalidArtifactError, match="and the model 10"):
        tiny_base(vocabulary_size=10)
