"""A speller with no channel and no language model serves the operation and evaluation."""

import re

from syntagma.core.corpus import Corpus, DatasetKind, Pair
from syntagma.core.operation import Call
from syntagma.tasks.spelling.checker import Correction, SpellChecker
from syntagma.tasks.spelling.evaluation import SPELLING_EVALUATOR
from syntagma.tasks.spelling.operations import SPELL, SpellOptions

FIXES = {"teh": ["the", "ten"], "wrod": ["word"]}


class Lookup(SpellChecker):
    def check(self, texts, *, real_words=False, accept=()):
        return [
            [
                Correction(*word.span(), FIXES[word[0]])
                for word in re.finditer(r"\w+", text)
                if word[0] in FIXES and word[0] not in accept
            ]
            for text in texts
        ]


def test_the_operation():
    options = SpellOptions(k=1, accept=["wrod"], offset_unit="utf8")
    (result,) = SPELL.answer(Call(Lookup(), options, None), ["é teh wrod"])
    assert result["text"] == "é the wrod"
    assert result["corrections"] == [{"text": "teh", "start": 3, "end": 6, "suggestions": ["the"]}]


def test_evaluation():
    pairs = [("teh", "the"), ("teh", "ten"), ("wrod", "word"), ("kat", "cat")]
    corpus = Corpus(DatasetKind.PAIRS, [Pair(*pair, 1) for pair in pairs])
    metrics = SPELLING_EVALUATOR.run(Lookup(), corpus).metrics
    assert metrics == {"accuracy": 0.5, "accuracy_at_5": 0.75, "unchanged": 0.25}
