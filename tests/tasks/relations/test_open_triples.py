import random
import re

import pytest

from syntagma.tasks.relations.open_triples.phrases import PHRASE
from tests.support import evaluate, problem, results, train, upload

TREEBANK = """\
1\tCats\tcat\tNOUN\t_\t_\t2\tnsubj\t_\t_
2\tchase\tchase\tVERB\t_\t_\t0\troot\t_\t_
3\tthe\tthe\tDET\t_\t_\t4\tdet\t_\t_
4\tmice\tmouse\tNOUN\t_\t_\t2\tobj\t_\t_

1\tShe\tshe\tPRON\t_\t_\t2\tnsubj\t_\t_
2\tsaid\tsay\tVERB\t_\t_\t0\troot\t_\t_
3\tTom\tTom\tPROPN\t_\t_\t4\tnsubj\t_\t_
4\tleft\tleave\tVERB\t_\t_\t2\tccomp\t_\t_

"""


def triples(client, text, **options):
    (result,) = results(client, "relations", texts=[text], open=True, **options)
    for own in result["relations"]:
        assert text[own["phrase"]["start"] : own["phrase"]["end"]] == own["phrase"]["text"]
        assert 0 < own["score"] < 1
    return [(r["subject"]["text"], r["type"], r["object"]["text"]) for r in result["relations"]]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "United has a hub in Chicago, which is the headquarters of United Continental Holdings",
            [
                ("United", "has a hub in", "Chicago"),
                ("Chicago", "is the headquarters of", "United Continental Holdings"),
            ],
        ),
        ("The driver refused to sign the form.", [("The driver", "refused to sign", "the form")]),
        ("Acme didn’t pay the bill.", [("Acme", "didn’t pay", "the bill")]),
        ("The head of sales met Tom in Oslo.", [("The head of sales", "met", "Tom")]),
        ("There is a problem with the pump.", []),
        (
            "Ada Reyes is a chemist. She works for Norvik.",
            [("Ada Reyes", "is", "a chemist"), ("Ada Reyes", "works for", "Norvik")],
        ),
        ("", []),
    ],
)
def test_open_triples_need_no_model(client, text, expected):
    assert triples(client, text) == expected


def test_a_phrase_needs_enough_arguments_in_the_corpus(client):
    treebank = upload(client, "treebank", TREEBANK)
    corpus = upload(client, "text", "She works for a bank. He worked for Shell. She sued him.\n")
    model = train(
        client, "reverb", "relation_extractor", "reverb", treebank, corpus=corpus, min_arguments=2
    )
    found = triples(client, "Kim is working for Tesco. Lee sued Tesco.", model=model, min_score=0.1)
    assert found == [("Kim", "is working for", "Tesco")]
    assert evaluate(client, "en-open-relations", treebank)["metrics"]["f1"] == 1


def test_the_open_model_must_be_reverb(client):
    body = {"texts": ["Hi."], "open": True, "open_model": "en-relations"}
    assert "reverb" in problem(client.post("/v1/relations", json=body), 422)["detail"]


def slow_phrases(classes):
    """Tries every end from each start, and keeps the longest that is a run of V, VP or VW*P."""
    found, first = [], 0
    while first < len(classes):
        ends = {first}
        for end in range(first + 1, len(classes) + 1):
            if any(re.fullmatch("a?vr?a?([wa]*[pr])?", classes[start:end]) for start in ends):
                ends.add(end)
        if max(ends) > first:
            found.append((first, max(ends)))
        first = max(*ends, first + 1)
    return found


def test_the_pattern_takes_the_longest_match():
    chance = random.Random(0)
    for _ in range(500):
        classes = "".join(chance.choices("vvrawwp-", k=10))
        assert [match.span() for match in PHRASE.finditer(classes)] == slow_phrases(classes)
