"""The library gives what HTTP gives, and needs nothing of the service."""

import ast
import json
import re
import subprocess
import sys

import pytest

import syntagma
from syntagma.catalog import OPERATIONS
from tests.library.stub import STUB, Stub
from tests.support import ROOT, ok, problem, results, train, upload

READY = [
    operation
    for operation in OPERATIONS.values()
    if operation.example.get("model", "en-").startswith("en-") and operation.name != "parse/conllu"
]
TEXTS = ["", "Tea 🍵 helps, Dr. Ito said. It rained!", "a\0b"]


def printed_by(script, cwd=ROOT):
    return subprocess.check_output([sys.executable, "-c", script], cwd=cwd, text=True).split()


@pytest.mark.parametrize("operation", READY, ids=lambda operation: operation.name)
def test_a_function_gives_the_results_of_its_route(client, operation):
    fields = dict(operation.example)
    if operation.takes_texts:
        fields["texts"] = [*fields["texts"], *TEXTS]
    found = getattr(syntagma, operation.key)(**fields)
    assert found == results(client, operation.name, **fields)
    assert json.loads(json.dumps(found, allow_nan=False)) == found


def test_conllu_is_a_document_for_each_text(client):
    found = syntagma.parse_conllu(["Kites rose.", "It rained."])
    reply = client.post("/v1/parse/conllu", json={"texts": ["Kites rose.", "It rained."]})
    assert reply.text.partition("\n")[2] == "".join(result["conllu"] for result in found)


def test_inputs_may_be_any_iterable_and_records_may_be_tuples():
    expected = syntagma.edit_distance([{"a": "kite", "b": "bite"}])
    assert syntagma.edit_distance(zip(["kite"], ["bite"], strict=True)) == expected
    assert syntagma.tag(text for text in ["Kites rose"]) == syntagma.tag(
        sentences=[("Kites", "rose")]
    )


@pytest.mark.parametrize(
    ("name", "fields", "status"),
    [
        ("lm/next", {"texts": ["a"], "k": 0}, 422),
        ("tokenize", {"texts": ["a", None]}, 422),
        ("tokenize", {"texts": ["a", "cut \ud83c"]}, 422),
        ("parse", {}, 422),
        ("attachment", {"texts": ["a"]}, 422),
        ("similarity", {"pairs": [{"a": "kite"}]}, 422),
        ("edit-distance", {"pairs": [{"a": "a" * 10_001, "b": ""}]}, 413),
    ],
)
def test_a_fault_is_the_one_that_http_reports(client, name, fields, status):
    headers = {"content-type": "application/json"}
    expected = problem(
        client.post(f"/v1/{name}", content=json.dumps(fields), headers=headers), status
    )
    with pytest.raises(syntagma.SyntagmaError) as caught:
        getattr(syntagma, OPERATIONS[name].key)(**fields)
    assert (caught.value.code, caught.value.detail) == (expected["code"], expected["detail"])


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: syntagma.sentiment("I love it"), syntagma.InvalidInputError, "give a list"),
        (lambda: syntagma.sentiment([], explian=True), TypeError, "explian"),
        (lambda: syntagma.similarity([("a",)]), syntagma.InvalidInputError, "2 fields"),
        (lambda: syntagma.parse([], model="en-lm"), syntagma.InvalidInputError, "task of en-lm"),
        (lambda: syntagma.load("en-lm@1"), syntagma.NotFoundError, "belong to a server"),
        (lambda: syntagma.load("x" * 5000), syntagma.NotFoundError, "en-parser"),
        (lambda: syntagma.load(ROOT / "README.md"), syntagma.InvalidInputError, "zip"),
        (lambda: syntagma.prase, AttributeError, "prase"),
    ],
)
def test_a_mistake_is_named(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_an_exported_model_runs_with_the_models_that_it_depends_on(client, tmp_path):
    treebank = "".join(
        f"# text = {a} {b}\n1\t{a}\t_\tNOUN\t_\t_\t2\tnsubj\t_\t_\n"
        f"2\t{b}\t_\tVERB\t_\t_\t0\troot\t_\t_\n\n"
        for a in ("Kites", "Boats", "Geese")
        for b in ("rose", "sank", "left")
    )
    dataset = upload(client, "treebank", treebank, "own.conllu")
    tokenizer = train(client, "library-pieces", "tokenizer", "max_match", dataset)
    name = train(client, "library-tagger", "tagger", "hmm", dataset, tokenizer=tokenizer)
    path = tmp_path / "tagger.zip"
    path.write_bytes(client.get(f"/v1/models/{name.replace('@', '/versions/')}/export").content)
    expected = results(client, "tag", texts=["Geeserose"], model=name)
    assert [token["tag"] for token in expected[0]["sentences"][0]["tokens"]] == ["NOUN", "VERB"]

    model = syntagma.load(path)
    assert (model.name, model.task, model.algorithm) == (name, "tagger", "hmm")
    for given in (model, path, str(path)):
        assert syntagma.tag(["Geeserose"], model=given) == expected
    (both,) = syntagma.analyze(["Geeserose"], operations={"tag": {"model": model}, "embed": {}})
    assert [both["tag"]] == expected
    ok(client.delete("/v1/models/library-tagger"))


def test_importing_loads_nothing_heavy_and_using_loads_nothing_of_the_service():
    heavy, service = {"numpy", "pydantic", "onnxruntime"}, {"app", "fastapi", "sqlalchemy", "torch"}
    script = f"""
import sys, syntagma
print(len({heavy | service} & set(sys.modules)))
print(syntagma.sentiment(["The soup was superb."])[0]["label"], len({service} & set(sys.modules)))
"""
    assert printed_by(script) == ["0", "positive", "0"]


def test_the_stub_describes_the_functions_as_they_are():
    def declarations(text):
        body = ast.parse(text).body
        return [ast.dump(node) for node in body if not isinstance(node, ast.ImportFrom)]

    assert declarations(STUB.read_bytes()) == declarations(Stub().text()), "run `make openapi`"


def test_the_manual_lists_the_public_surface_and_its_examples_run(tmp_path):
    page = (ROOT / "docs" / "library.md").read_text("utf-8")
    table = "\n".join(line.split("|")[1] for line in page.splitlines() if line.startswith("| `"))
    assert set(re.findall(r"`(\w+)`", table)) == set(syntagma.__all__)
    for text in (page, (ROOT / "README.md").read_text("utf-8")):
        exec(re.findall(r"(?ms)^```python\n(.*?)^```", text)[0], {})
