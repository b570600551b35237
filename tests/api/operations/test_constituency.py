import re
from math import comb

import pytest

from tests.samples import fresh_name
from tests.support import evaluate, import_model, problem, results, succeeded, train, upload

TREES = "\n".join(
    f"(ROOT (S (NP-SBJ (DT the) (NN {noun})) (VP (VBD {verb})) (. .)))"
    for noun in ("kite", "lamp", "door")
    for verb in ("rose", "fell")
)


def parse(client, **body):
    (result,) = results(client, "parse/constituency", **body)
    return result


def leaves(node):
    return (
        [node] if "text" in node else [leaf for child in node["children"] for leaf in leaves(child)]
    )


def grammar(client, text):
    return succeeded(client, import_model(client, fresh_name(), text, "grammar"))["model"]


def test_the_bundled_model_gives_ranked_trees(client):
    (sentence,) = parse(client, texts=["The kite rose over the field."], k=3)["sentences"]
    best, *others = sentence["parses"]
    assert best["bracketed"] == (
        "(ROOT (S (NP (DT The) (NN kite)) "
        "(VP (VBD rose) (PP (IN over) (NP (DT the) (NN field)))) (. .)))"
    )
    assert 0 >= best["log10_prob"] > others[0]["log10_prob"] > others[1]["log10_prob"]


def test_brackets_as_words_keep_their_characters_and_offsets(client):
    text = "🍵 Step b) is optional (mostly) :)"
    for sentence in parse(client, texts=[text], offset_unit="utf8")["sentences"]:
        (found,) = sentence["parses"]
        words = leaves(found["tree"])
        assert all(text.encode()[w["start"] : w["end"]].decode() == w["text"] for w in words)
        written = re.findall(r"\([^\s()]+ ([^\s()]+)\)", found["bracketed"])
        assert written == [w["text"].replace("(", "-LRB-").replace(")", "-RRB-") for w in words]


def test_an_endless_sentence_is_split_with_a_warning(client):
    result = parse(client, sentences=[("the goat ate a leaf and " * 340).split()])
    assert sum(len(each["parses"]) for each in result["sentences"]) == len(result["sentences"]) > 9
    assert "split" in result["warnings"][0]


@pytest.mark.parametrize(
    ("algorithm", "params"),
    [("pcfg", {}), ("span", {"encoder": None, "layers": 1, "hidden_size": 14, "epochs": 15})],
)
def test_training_and_evaluating_on_trees(client, algorithm, params):
    if algorithm == "span":
        pytest.importorskip("torch")
    trees = upload(client, "trees", TREES)
    model = train(client, fresh_name(), "constituency_parser", algorithm, trees, **params)

    assert evaluate(client, model, trees)["metrics"]["f1"] == 1
    (sentence,) = parse(client, model=model, texts=["the lamp rose."])["sentences"]
    assert (
        sentence["parses"][0]["bracketed"]
        == "(ROOT (S (NP (DT the) (NN lamp)) (VP (VBD rose)) (. .)))"
    )


def test_a_grammar_counts_exactly_and_explains_failures(client):
    model = grammar(client, "\ufeffS -> S S | 'a' | 'b' '.'\r\n".encode("utf-16-le"))

    (sentence,) = parse(client, model=model, texts=["a " * 40 + "b."])["sentences"]
    assert sentence["parse_count"] == comb(80, 40) // 41 > 2**64
    result = parse(client, model=model, texts=["a b c"])
    (sentence,) = result["sentences"]
    assert (sentence["parses"], sentence["parse_count"]) == ([], 0)
    assert sentence["failure"] == {
        "position": 2,
        "start": 4,
        "end": 5,
        "expected": ["."],
        "unknown_words": ["c"],
    }
    assert "'c'" in result["warnings"][0]
    assert (
        "line 2" in problem(import_model(client, "x", "S -> A\nA - 'a'", "grammar"), 422)["detail"]
    )


def test_a_deep_tree_comes_in_brackets(client):
    result = parse(client, model=grammar(client, "S -> S 'a' |"), texts=["a " * 2000])
    (found,) = result["sentences"][0]["parses"]
    assert (found["tree"], found["bracketed"].count("(")) == (None, 2001)
    assert "deep" in result["warnings"][0]


def test_attachment(client):
    cases = upload(client, "text", "0 eat pizza with fork V\n1 eat pizza with cheese N\n", "a.txt")
    model = train(client, fresh_name(), "attachment", "collins_brooks", cases)

    (result,) = results(client, "attachment", model=model, texts=["eat soup with fork"])
    assert (result["attachment"], result["basis"]) == ("verb", "triples")
    assert evaluate(client, model, cases)["metrics"]["correct"] == 2
    problem(client.post("/v1/attachment", json={"model": model, "texts": ["eat soup"]}), 422)
