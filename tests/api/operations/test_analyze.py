"""Several operations in one call."""

import json
from dataclasses import replace

import pytest

import syntagma
from syntagma.analysis import analysis_of
from syntagma.bundled import load_bundled
from syntagma.catalog import OPERATIONS
from syntagma.library import function_for
from tests.support import assert_holds, finished, ok, problem, results, succeeded, upload

TEXTS = ["Tea 🍵 helps, Dr. Ito said in Oslo. It rained!", "", "We recieved teh parcel."]
READY = {
    operation.key: operation.name
    for operation in OPERATIONS.values()
    if operation.takes_texts and operation.default_model and operation.name != "parse/conllu"
}


def analyze(client, operations, texts=TEXTS, **fields):
    return client.post("/v1/analyze", json={"texts": texts, "operations": operations, **fields})


def test_each_field_is_the_result_of_its_route(client):
    steps = {key: {} for key in READY} | {"rerank": {"query": "tea"}}
    reply = ok(analyze(client, steps))
    for key, name in READY.items():
        alone = ok(client.post(f"/v1/{name}", json={"texts": TEXTS, **steps[key]}))
        assert [result[key] for result in reply["results"]] == alone["results"], key
        assert reply["models"][key] == alone["model"]
    assert set(reply["results"][0]) == {*READY, "warnings"}
    assert set(reply["results"][1]["embed"]["warnings"]) <= set(reply["results"][1]["warnings"])


def test_an_operation_has_its_own_model_and_options_and_inherits_the_offset_unit(client):
    steps = {
        "classify": {"model": "en-sentiment", "explain": True},
        "tokenize": {"offset_unit": "utf8"},
        "lm/score": {"per_token": True},
    }
    (found,) = ok(analyze(client, steps, TEXTS[:1], offset_unit="utf16"))["results"]
    for name, fields in steps.items():
        fields = {"texts": TEXTS[:1], "offset_unit": "utf16", **fields}
        assert [found[OPERATIONS[name].key]] == results(client, name, **fields)


def test_a_long_reply_is_whole(client):
    texts = ["No. " * 15_000, "Yes.", "Kites rose. " * 20_000]
    found = ok(analyze(client, {"tokenize": {}, "sentiment": {}}, texts))["results"]
    assert [result["tokenize"] for result in found] == results(client, "tokenize", texts=texts)


def test_an_operation_that_does_not_divide_sees_all_the_texts_once():
    batches = {"whole": [], "divided": []}

    def operation(name, **fields):
        def run(call, texts):
            batches[name].append(list(texts))
            return [{"text": text, "warnings": []} for text in texts]

        fields |= {"tasks": (), "default_model": None, "cost": lambda call, texts: len(texts)}
        return replace(OPERATIONS["tokenize"], name=name, run=run, **fields)

    analysis = analysis_of([operation("whole", divides=False), operation("divided")])
    found = function_for(analysis)(["a", "b", "c"], operations=["whole", "divided"])
    assert batches == {"whole": [["a", "b", "c"]], "divided": [["a"], ["b"], ["c"]]}
    assert [result["whole"]["text"] for result in found] == ["a", "b", "c"]


def test_shared_steps_are_done_once(monkeypatch):
    calls = []
    for name, method in (("en-tokenizer", "segment"), ("en-parser", "parse_words")):
        cls = type(load_bundled(name))
        own = getattr(cls, method)

        def counted(*args, own=own, **options):
            calls.append(own.__name__)
            return own(*args, **options)

        monkeypatch.setattr(cls, method, counted)
    syntagma.analyze(TEXTS, operations=["tokenize", "tag", "parse", "entities"])
    assert calls == ["segment", "parse_words"]


@pytest.mark.parametrize(
    ("operations", "status", "named"),
    [
        ({}, 422, "operations: name at least one of: language, tokenize"),
        (["parse"], 422, "operations"),
        ({"similarity": {}}, 422, "operations.similarity: there is no such field"),
        ({"lm_next": {"k": 0}}, 422, "operations.lm_next.k"),
        ({"classify": {}}, 422, "operations.classify.model: this is required"),
        ({"parse": {"model": "en-lm"}}, 422, "operations.parse.model: the task of en-lm@1"),
        ({"parse": {"model": ""}}, 422, "operations.parse.model"),
        ({"parse": {"model": "nope"}}, 404, "nope"),
    ],
)
@pytest.mark.parametrize("texts", [[], ["a"]])
def test_a_fault_is_named_by_its_path(client, operations, texts, status, named):
    assert named in problem(analyze(client, operations, texts), status)["detail"]


def test_a_bulk_job_pins_and_holds_every_model(database_client):
    client, steps = database_client, {"tokenize": {}, "sentiment": {"by_sentence": True}}
    texts = [text for text in TEXTS if text]
    body = {"operation": "analyze", "dataset": upload(client, "text", "\n".join(texts))}
    job = client.post("/v1/bulk", json={**body, "options": {"operations": steps}, "shard_rows": 1})
    result, expected = succeeded(client, job), ok(analyze(client, steps, texts))
    assert result["models"] == expected["models"]
    assert "en-sentiment@1" in json.dumps(ok(job)["request"])
    lines = map(json.loads, client.get(result["output"]).text.splitlines())
    rows = [{"row": number, **own} for number, own in enumerate(expected["results"])]
    assert_holds(list(lines), rows, "output")

    wrong = {"operations": {"words_neighbors": {"pos": "noun"}}}
    failed = finished(client, client.post("/v1/bulk", json={**body, "options": wrong}))
    assert failed["error"]["detail"].startswith("operations.words_neighbors.pos")
