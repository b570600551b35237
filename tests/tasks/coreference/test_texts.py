"""Heads, passages, quotations and rewriting, none of which needs a coreference model."""

import pytest

from syntagma.bundled import load_bundled
from syntagma.tasks.coreference.annotations import AnnotatedText, Coverage, annotate
from syntagma.tasks.coreference.quotations import number_quotations
from syntagma.tasks.coreference.resolver import Mention, tidy_clusters
from syntagma.tasks.coreference.rewriting import resolved_text
from syntagma.tasks.coreference.rows import CoreferenceRow


@pytest.mark.parametrize(
    ("phrase", "head"),
    [
        ("Maria Lopez", "Lopez"),
        ("Maria Lopez and her son", "and"),
        ("the owner of the shop", "owner"),
        ("the firm's", "firm"),
    ],
)
def test_the_parser_finds_heads(phrase, head):
    text, parser = (
        "Maria Lopez and her son met the owner of the shop in the firm's van.",
        load_bundled("en-parser"),
    )
    span = [text.index(phrase), text.index(phrase) + len(phrase)]
    row = CoreferenceRow.model_validate({"text": text, "clusters": [[span]]})
    annotated = annotate(row, parser.tokenizer, parser)
    assert annotated.sentences[0][annotated.clusters[0][0].head] == head


def test_passages_keep_every_word_and_their_own_mentions():
    sentences = [[f"{number}a", f"{number}b"] for number in range(7)]
    text = AnnotatedText(sentences, [[Mention(n, n + 1, n) for n in (1, 8, 13)]], Coverage.ALL)
    parts = list(text.passages(6))
    assert [own for part in parts for own in part.sentences] == sentences
    assert [
        [word for words in part.sentences for word in words][own.head]
        for part in parts
        for own in part.clusters[0]
    ] == ["0b", "4a", "6b"]


def test_a_span_stays_in_one_cluster():
    a, b, c = (Mention(n, n + 1, n) for n in range(3))
    assert tidy_clusters([[b, a], [b, c], [c]]) == [[a, b]]


def test_a_stray_quotation_mark_does_not_invert_the_rest():
    sentences = [["a", "12", '"', "pan"], ["x"] * 200, ["she", "said", '"', "no", '"']]
    assert number_quotations(sentences).nonzero()[0].tolist() == [206, 207]


@pytest.mark.parametrize(
    ("text", "spans", "expected"),
    [
        (
            "Ann’s car broke. Her son called her at her office.",
            [(0, 2, 0), (5, 6, 5), (8, 9, 8), (10, 11, 10)],
            "Ann’s car broke. Ann's son called Ann at Ann's office.",
        ),
        (
            "The\nboys, who ran, hurt themselves and their dog. They cried.",
            [(0, 5, 1), (7, 8, 7), (9, 10, 9), (12, 13, 12)],
            "The\nboys, who ran, hurt themselves and the boys' dog. The boys cried.",
        ),
        ("He lost his hat.", [(0, 1, 0), (2, 3, 2)], "He lost his hat."),
        ("Ann said, I agree.", [(0, 1, 0), (3, 4, 3)], "Ann said, I agree."),
    ],
)
def test_third_person_pronouns_are_replaced(text, spans, expected):
    [words] = load_bundled("en-tokenizer").segment([text])
    assert resolved_text(words, [[Mention(*own) for own in spans]]) == expected
