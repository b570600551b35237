"""Choosing answers, weighing their evidence, and scoring them."""

import random
import re
from itertools import combinations

import numpy as np
import pytest

from syntagma.bundled import load_bundled
from syntagma.core.corpus import Corpus
from syntagma.tasks.answering.answer_types import expected_type
from syntagma.tasks.answering.choosing import Quote, answers_in, best_answers
from syntagma.tasks.answering.dataset import QUESTIONS, QuestionedContext
from syntagma.tasks.answering.evaluation import READER_EVALUATOR
from syntagma.tasks.answering.evidence import Tools, supported_candidates, weighed_answers
from syntagma.tasks.answering.overlap import answer_words, word_f1
from syntagma.tasks.answering.passages import FoundDocument, Passage, passages_of_document
from syntagma.tasks.answering.reader import Candidate, Candidates, Reader
from syntagma.text.analyzer import analyzer_for


class BracketReader(Reader):
    """Takes all that stands in brackets for equally likely answers."""

    def __init__(self):
        self.tokenizer = load_bundled("en-tokenizer")

    def candidates(self, question, context):
        spans = [found.span(1) for found in re.finditer(r"\[(.*?)\]", context.as_sent)]
        log_odds = -9 if "doubt" in question else 3
        return Candidates([Candidate(*span, 1 / len(spans)) for span in spans], log_odds)


@pytest.fixture(scope="module")
def tools():
    return Tools(BracketReader(), analyzer_for("en"), load_bundled("en-values"))


def answers(tools, question, *texts, relevances=None):
    shares = relevances or [1] * len(texts)
    passages = [Passage(n, 0, text, "", shares[n]) for n, text in enumerate(texts)]
    contexts = [*map(tools.reader.context, texts)]
    return weighed_answers([*supported_candidates(question, passages, contexts, tools)], 5)


@pytest.mark.parametrize(
    ("found", "right", "f1"),
    [
        ("The Denver Broncos!", "denver broncos", 1),
        ("in 1902", "1902", 2 / 3),
        ("red red fox", "red hen", 0.4),
        ("theatre", "atre", 0),
    ],
)
def test_overlap_is_squads(found, right, f1):
    assert word_f1(answer_words(found), answer_words(right)) == pytest.approx(f1)


def test_the_best_answer_has_the_highest_expected_f1():
    chance, words = random.Random(0), ["red", "fox", "ran", "red", "hen", "ran"]
    for _ in range(50):
        spans = chance.sample([*combinations(range(len(words) + 1), 2)], 8)
        shares = np.random.default_rng(chance.randrange(99)).dirichlet([1] * 9)
        quotes = [
            Quote(0, start, end, " ".join(words[start:end]), share)
            for (start, end), share in zip(spans, shares, strict=False)
        ]
        worths = [
            sum(
                other.score * word_f1(answer_words(own.text), answer_words(other.text))
                for other in quotes
            )
            for own in quotes
        ]
        chosen = best_answers(quotes, 3)
        assert chosen[0].score == pytest.approx(max(worths))
        for first, second in combinations(chosen, 2):
            assert first.score >= second.score
            assert first.text != second.text
            assert first.end <= second.start or second.end <= first.start


def test_the_sentence_that_repeats_the_question_decides_between_equals(tools):
    context = tools.reader.context("Cats eat [fish]. Kites eat [mice].")
    for question, best in [("What does a kite eat?", "mice"), ("What does a cat eat?", "fish")]:
        assert answers_in(tools.reader, question, context, 2)[0].text == best


def test_equal_answers_merge_and_cite_the_likeliest():
    quotes = [
        Quote(0, 0, 4, "Lima", 0.4),
        Quote(1, 0, 10, "the O’Hara", 0.2),
        Quote(2, 5, 11, "o'hara", 0.3),
    ]
    assert best_answers(quotes, 5) == [Quote(2, 5, 11, "o'hara", 0.5), quotes[0]]


@pytest.mark.parametrize("texts", [("1.5", "15"), ("$5", "5%"), ("Plan A", "plan"), ("C++", "C")])
def test_answers_that_only_look_alike_stay_apart(texts):
    quotes = [Quote(source, 0, len(text), text, 0.4) for source, text in enumerate(texts)]
    assert len(best_answers(quotes, 5)) == 2


@pytest.mark.parametrize(
    ("question", "kind"),
    [
        ("How tall is Mt. Everest?", "amount"),
        ("how much does the upgrade cost", "money"),
        ("What’s the monthly fee?", "money"),
        ("What percentage of voters stayed home?", "percent"),
        ("How long does delivery take?", "duration"),
        ("How often are backups made?", "frequency"),
        ("In what year did it open?", "time"),
        ("When will I be billed?", "time"),
        ("What is your phone number?", "contact"),
        ("Who founded the firm?", "person"),
        ("Which country won?", "place"),
        ("When I log in, why is the page blank?", None),
        ("What is the city's motto?", None),
        ("How do I reset my password?", None),
    ],
)
def test_the_expected_type(question, kind):
    assert expected_type(question) == kind


@pytest.mark.parametrize(
    ("question", "best"),
    [("How tall is Mt. Everest?", "29029 feet"), ("When was Everest climbed?", "29 May 1953")],
)
def test_the_type_decides_between_equals_and_filters_nothing(tools, question, best):
    text = "Mt. Everest, a [fine peak] of [29029 feet], was climbed on [29 May 1953]."
    found = answers(tools, question, text)
    assert (found[0].text, len(found)) == (best, 3)
    assert found[0].score > found[1].score
    untyped = answers(tools._replace(values=None), question, text)
    assert untyped[0].score == pytest.approx(untyped[2].score)


def test_passages_that_agree_add_their_support(tools):
    alone = answers(tools, "What grows?", "[Rye] grows.", "[Oats] grows.", "[Figs] grows.")
    agreed = answers(tools, "What grows?", "[Rye] grows.", "[Oats] grows.", "[oats] grows.")
    scores = {quote.text: quote.score for quote in alone}
    assert {quote.text: quote.score for quote in agreed} == pytest.approx(
        {"Rye": scores["Rye"], "Oats": scores["Oats"] + scores["Figs"]}
    )


def test_a_less_relevant_passage_counts_for_less(tools):
    texts = "[Rye] grows.", "[Oats] grows."
    near, far = (answers(tools, "What grows?", *texts, relevances=[1, own]) for own in (0.9, 0.3))
    assert far[1].text == "Oats"
    assert far[1].score < near[1].score


def test_the_passages_of_a_document_are_ordered_by_words_and_meaning():
    texts = ["Cats purr. ", "Refunds take days. ", "   ", "Money comes back. "]
    bounds = np.cumsum([0, *map(len, texts)]).tolist()
    document = FoundDocument("".join(texts), "", bounds, np.array([0, 0.5, 0.9, 0.6]), 0.8)
    best, second = passages_of_document(7, document, "a refund", analyzer_for("en"), 2)
    assert best == Passage(7, bounds[1], texts[1], "", pytest.approx(0.8))
    assert second.text == texts[3]
    assert second.relevance < best.relevance


def test_an_evaluation_scores_answering_and_declining():
    def row(context, *questions):
        asked = [{"question": text, "answers": spans} for text, spans in questions]
        return QuestionedContext(context=context, questions=asked)

    whole, year = {"start": 1, "end": 8}, {"start": 4, "end": 8}
    rows = [
        row("[in 1902]", ("When?", [year, whole]), ("When, briefly?", [year])),
        row("[in 1902]", ("In doubt?", [whole]), ("Who, in doubt?", []), ("Who?", [])),
    ]
    evaluation = READER_EVALUATOR.run(BracketReader(), Corpus(QUESTIONS, rows))
    expected = {
        "f1": (1 + 2 / 3 + 1) / 5,
        "exact_match": 2 / 5,
        "f1_always_answering": (1 + 2 / 3 + 1) / 5,
        "f1_never_answering": 2 / 5,
        "answerable_f1": (1 + 2 / 3) / 3,
        "unanswerable_recall": 1 / 2,
        "questions": 5,
    }
    assert {name: evaluation.metrics[name] for name in expected} == pytest.approx(expected)
    assert evaluation.rescore(np.array([0, 1])) == pytest.approx(1 / 3)
    assert [tuple(mistake) for mistake in evaluation.mistakes()] == [
        (0, ["When, briefly? 1902"], ["When, briefly? in 1902"]),
        (1, ["In doubt? in 1902", "Who? (no answer)"], ["In doubt? (no answer)", "Who? in 1902"]),
    ]
