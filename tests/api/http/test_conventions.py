"""What holds for every operation: batches, errors, limits and the schema."""

import json

import pytest

from app.main import app
from syntagma.catalog import OPERATIONS
from tests.support import assert_holds, ok, problem, serve_in_thread

JSON = {"content-type": "application/json"}
SCHEMA = app.openapi()
TEXT_OPERATIONS = [
    name
    for name, operation in OPERATIONS.items()
    if operation.default_model and operation.inputs.startswith("text") and name != "parse/conllu"
]


def example_of(name):
    body = SCHEMA["paths"][f"/v1/{name}"]["post"]["requestBody"]
    component = body["content"]["application/json"]["schema"]["$ref"].rpartition("/")[2]
    return SCHEMA["components"]["schemas"][component]["examples"][0]


@pytest.mark.parametrize(
    "name", [n for n, o in OPERATIONS.items() if o.default_model or not o.tasks]
)
def test_the_example_of_each_operation_works(client, name):
    assert client.post(f"/v1/{name}", json=example_of(name)).status_code == 200


@pytest.mark.parametrize("name", TEXT_OPERATIONS)
def test_a_result_does_not_depend_on_its_batch(client, name):
    texts = [
        "We can't stay.",
        "",
        " \n ",
        "Tea 🍵 helps, Dr. Ito said. It rained!",
        "a\0b",
        "no " * 60,
    ]
    options = {"lm/generate": {"seed": 1}, "rerank": {"query": "tea"}}.get(name, {})
    reply = ok(client.post(f"/v1/{name}", json={"texts": texts, **options}))

    assert reply["model"] == f"{OPERATIONS[name].default_model}@1"
    for text, together in zip(texts, reply["results"], strict=True):
        (alone,) = ok(client.post(f"/v1/{name}", json={"texts": [text], **options}))["results"]
        assert_holds(alone, together, repr(text))
    assert ok(client.post(f"/v1/{name}", json={"texts": [], **options}))["results"] == []


@pytest.mark.parametrize(
    ("body", "status", "code", "named"),
    [
        (b'{"texts": ["ok", "cut \\ud83c"]}', 422, "invalid_text", "texts[1]"),
        (b'{"texts": ["a"], "\\ud83c": 1}', 422, "invalid_text", "surrogate"),
        (b'{"texts": ["a"], "model": "a\\u0000"}', 422, "invalid_text", "model"),
        (b'{"texts": [NaN]}', 422, "invalid_text", "finite"),
        (b'{"texts": ["a"', 422, "invalid_json", "line 1"),
        (b'{"texts": ["\xff"]}', 422, "invalid_json", "body"),
        (b"[" * 100_000, 422, "invalid_json", "body"),
        (b'{"text": "a"}', 422, "invalid_request", "text: there is no such field"),
        (b'{"texts": "a"}', 422, "invalid_request", "texts"),
        (b'{"texts": [1]}', 422, "invalid_request", "texts[0]"),
        (b"", 422, "invalid_request", "body"),
        (b'{"texts": [], "model": "nope"}', 404, "model_not_found", "nope"),
        (b'{"texts": [], "model": "en-encoder@9"}', 404, "version_not_found", "9"),
        (b'{"texts": [], "model": "en-encoder@old"}', 404, "alias_not_found", "default"),
        (b'{"texts": [], "model": "a b"}', 422, "invalid_name", "name@alias"),
        (b'{"texts": [], "model": "en-tokenizer"}', 422, "wrong_task", "encoder"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_input_names_its_cause(client, body, status, code, named):
    fault = problem(client.post("/v1/embed", content=body, headers=JSON), status)
    assert fault["code"] == code
    assert named in fault["detail"]


def test_json_saved_by_windows_tools_is_read(client):
    for encoding in ("utf-8-sig", "utf-16"):
        body = json.dumps({"texts": ["café"]}, ensure_ascii=False).encode(encoding)
        assert len(ok(client.post("/v1/embed", content=body, headers=JSON))["results"]) == 1


def test_mistakes_in_the_request_line_and_headers(client):
    assert "Content-Type" in problem(client.post("/v1/embed", content=b"{}"), 422)["detail"]
    assert problem(client.get("/v1/embed"), 405)["code"] == "method_not_allowed"
    assert problem(client.get("/v1/nothing"), 404)["code"] == "route_not_found"
    assert "NUL" in problem(client.get("/v1/models/a%00b"), 422)["detail"]
    assert (
        problem(client.get("/v1/models", params={"cursor": "?"}), 422)["code"] == "invalid_cursor"
    )


def test_limits_are_settings(new_installation):
    limits = {"max_texts": 2, "max_text_chars": 5, "max_body_bytes": 200, "max_upload_bytes": 999}
    with serve_in_thread(new_installation(**limits)) as client:
        ok(client.post("/v1/embed", json={"texts": ["12345", "12345"]}))
        refusals = {
            "MAX_TEXTS": client.post("/v1/embed", json={"texts": ["a"] * 3}),
            "MAX_TEXT_CHARS": client.post("/v1/embed", json={"texts": ["a", "123456"]}),
            "MAX_BODY_BYTES": client.post("/v1/embed", content=iter([b" " * 99] * 3), headers=JSON),
            "MAX_UPLOAD_BYTES": client.post(
                "/v1/datasets", files={"file": b"a\n" * 500}, data={"kind": "text"}
            ),
        }
    for setting, response in refusals.items():
        assert setting in problem(response, 413)["detail"]


def test_health(database_client):
    assert ok(database_client.get("/healthz"))["status"] == "ok"
    assert ok(database_client.get("/readyz"))["status"] == "ok"


def test_the_schema_suits_generators():
    operations = [operation for path in SCHEMA["paths"].values() for operation in path.values()]
    ids = [operation["operationId"] for operation in operations]
    assert len(set(ids)) == len(ids)
    assert all(name.isalnum() for name in SCHEMA["components"]["schemas"])
    assert "prefixItems" not in json.dumps(SCHEMA)
    for operation in operations:
        errors = [reply for status, reply in operation["responses"].items() if int(status) >= 400]
        assert all(list(reply["content"]) == ["application/problem+json"] for reply in errors)


def test_a_flood_of_faults_is_not_collected(client):
    flood = {"sentences": [[0] * 100_000]}
    assert "more faults" not in problem(client.post("/v1/parse", json=flood), 422)["detail"]
    problem(client.post("/v1/embed", json={"texts": [0] * 100_000}), 413)
    problem(client.post("/v1/parse/constituency", json={"texts": ["a " * 3000], "k": 100}), 413)


@pytest.mark.parametrize(
    ("url", "form"),
    [("/v1/datasets", {"kind": "text"}), ("/v1/models/twice/import", {"format": "grammar"})],
)
def test_an_upload_of_two_files_is_refused_rather_than_halved(client, url, form):
    files = [("file", ("a.txt", "S -> 'a'")), ("file", ("b.txt", "S -> 'b'"))]
    detail = problem(client.post(url, files=files, data=form), 422)["detail"]
    assert "2 parts named `file`" in detail
