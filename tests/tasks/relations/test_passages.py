import random

from syntagma.tasks.relations.candidates import dates
from syntagma.tasks.relations.extractor import Mention, nearby_pairs
from syntagma.tasks.relations.passages import around
from syntagma.text.offsets import Offsets, OffsetUnit
from syntagma.text.segmentation import Segmentation


def test_a_pair_keeps_its_words_in_a_context_of_bounded_length():
    words, chance = [f"w{number}" for number in range(600)], random.Random(0)
    text = Segmentation.of_sentence(words)
    for _ in range(200):
        a, b = (Mention(first, first + 2) for first in chance.sample(range(0, 598, 2), 2))
        context = around(text, words, a, b)
        assert len(context.words) <= 164
        for given, moved in ((a, context.a), (b, context.b)):
            assert context.words[moved.first : moved.end] == words[given.first : given.end]


def test_nearby_pairs_are_all_those_within_reach():
    every = [(a, b) for a in range(9) for b in range(9)]
    assert nearby_pairs(9, 3) == [(a, b) for a, b in every if 0 < abs(a - b) <= 3]


def test_dates_need_a_year():
    words = [
        "on",
        "3",
        "May",
        "1990",
        ",",
        "June",
        "4",
        ",",
        "2001",
        "or",
        "1850",
        "not",
        "May",
        "12",
    ]
    found = [" ".join(words[own.first : own.end]) for own in dates(words)]
    assert found == ["3 May 1990", "June 4 , 2001", "1850"]


def test_given_offsets_are_read_back_in_every_unit():
    text = "é😀 a"
    for unit in OffsetUnit:
        offsets = Offsets(text, unit)
        valid = {offsets.one(position): position for position in range(len(text) + 1)}
        assert [offsets.code_point(n) for n in range(12)] == [valid.get(n) for n in range(12)]
