"""The kind `senses`, and how its marks are placed and scored."""

import pytest
from pydantic import ValidationError

from syntagma.bundled import load_bundled
from syntagma.core.errors import InvalidInputError
from syntagma.tasks.senses.evaluation import evaluate
from syntagma.tasks.senses.marks import place_marks
from syntagma.tasks.senses.rows import SenseRow, join_tokens
from tests.tasks.senses.samples import corpus, fit, taxonomy

TEXT = "We met. Two hot dogs fell."
TOKENS = ["Two", "hot dogs", "fell", "."]


def placed(row):
    return place_marks([SenseRow(**row)], load_bundled("en-parser"), taxonomy())


@pytest.mark.parametrize(
    "row",
    [
        {"text": TEXT, "senses": [{"start": 12, "end": 20, "sense": "snack"}]},
        {"text": TEXT, "senses": [{"start": 11, "end": 19, "sense": "hot_dog.n.01"}]},
        {"text": TEXT, "word": "hot dog", "sense": "snack"},
        {"text": TEXT, "start": 12, "end": 20, "sense": "snack"},
        {"tokens": TOKENS, "senses": [{"index": 1, "keys": ["hot_dog%1:13:01::"]}]},
        {"tokens": TOKENS, "tags": ["CD", "NNS", "VBD", "."], "index": 1, "sense": "snack"},
    ],
)
def test_every_way_to_mark_a_phrase_means_the_same(row):
    (own,) = placed(row)
    assert (own.lemma, own.pos, own.first, own.last) == ("hot_dog", "noun", 1, 2)
    assert own.words == ["Two", "hot", "dogs", "fell", "."]
    assert SenseRow(**row).running_text()[slice(*own.span)] == "hot dogs"


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ({"senses": []}, "`text` or `tokens`"),
        ({"text": TEXT, "word": "dog"}, "`sense`"),
        ({"text": TEXT, "sense": "pet"}, "which word"),
        ({"text": TEXT, "senses": [{"start": 3, "sense": "x"}]}, "both `start` and `end`"),
        ({"text": TEXT, "senses": [{"start": 3, "end": 99, "sense": "x"}]}, "not within"),
        ({"text": TEXT, "senses": [{"start": 3, "end": 6, "text": "dog", "sense": "x"}]}, "'met'"),
        ({"tokens": TOKENS, "index": 4, "sense": "x"}, "counts from 0"),
        ({"tokens": TOKENS, "start": 0, "end": 1, "sense": "x"}, "Tokens take `index`"),
        ({"tokens": TOKENS, "tags": ["CD"]}, "one tag for each"),
        ({"tokens": TOKENS, "senses": [{"index": 0, "pos": "DET", "sense": "x"}]}, "Use noun"),
    ],
)
def test_a_faulty_row_names_its_cause(row, cause):
    with pytest.raises(ValidationError, match=cause):
        SenseRow(**row)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ({"text": TEXT, "word": "cat", "sense": "pet"}, "row 1 does not have the word 'cat'"),
        ({"text": TEXT, "start": 2, "end": 3, "sense": "gap"}, "no word from 2 to 3"),
        ({"text": TEXT}, "no row gives the sense"),
    ],
)
def test_a_mark_must_lie_on_a_word(row, cause):
    with pytest.raises(InvalidInputError, match=cause):
        placed(row)


def test_tokens_are_joined_as_they_were_written():
    text, spans = join_tokens(
        ["``", "I", "do", "n't", "''", ",", "said", "Al 's", "(", "aunt", ")"]
    )
    assert text == "\"I don't\", said Al's (aunt)"
    assert [text[slice(*spans[at])] for at in (3, 7, 9)] == ["n't", "Al's", "aunt"]


def test_scores_count_right_wrong_and_unanswered_words():
    def row(tokens, index, lemma, sense):
        mark = {"index": index, "lemma": lemma, "pos": "NOUN", "sense": sense}
        return {"tokens": tokens.split(), "senses": [mark]}

    rows = [
        row("The bank was steep .", 1, "bank", "bank.n.01"),
        row("The bank was rich .", 1, "bank", "bank.n.02"),
        row("The cat slept .", 1, "cat", "cat.n.01"),
        row("The hot dog panted .", 2, "dog", "dog.n.01"),  # read from text as "hot dog"
    ]
    evaluation = evaluate(fit("first_sense", listed=taxonomy())[0], corpus(rows))
    names = ["precision", "recall", "f1", "precision_from_text", "recall_from_text"]

    assert [evaluation.metrics[name] for name in names] == pytest.approx(
        [2 / 3, 2 / 4, 4 / 7, 1 / 3, 1 / 4]
    )
    assert evaluation.rescore([2, 1, 0, 0]) == pytest.approx(2 / 3)
    assert list(evaluation.mistakes()) == [
        (1, ["bank (4-8): bank.n.02"], ["bank (4-8): bank.n.01"]),
        (2, ["cat (4-7): cat.n.01"], []),
    ]
    assert evaluation.warnings == ("1 of 4 marked words are unknown to the model.",)


def test_keys_need_a_taxonomy_that_has_them():
    rows = [{"tokens": ["banks"], "senses": [{"index": 0, "keys": ["bank%1:17:01::"]}]}]
    with pytest.raises(InvalidInputError, match="imported again"):
        fit("sense_bayes", rows, taxonomy())
