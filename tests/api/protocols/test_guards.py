"""Another service's protocol is no way round our keys, limits or metrics."""

from contextlib import closing

import pytest

from app.services.admin.keys import Scope, create_key
from app.services.backend import Backend
from tests.support import ok, problem, serve_in_thread

CALLS = {
    "openai_embeddings": lambda text: {"url": "/v1/embeddings", "json": {"input": text}},
    "rerank": lambda text: {"url": "/v1/rerank", "json": {"query": "a", "documents": [text]}},
    "cohere_rerank": lambda text: {
        "url": "/v2/rerank",
        "json": {"query": "a", "documents": [text]},
    },
    "corenlp": lambda text: {"url": "/?annotators=tokenize", "content": text},
}


@pytest.fixture(scope="module")
def guarded(new_installation):
    """A server with tight limits, and a function that makes a key for it."""
    settings = new_installation(max_text_chars=100, max_body_bytes=2000)
    with serve_in_thread(settings) as client, closing(Backend.open(settings)) as backend:
        yield client, lambda *given, **rate: create_key(backend, *given, **rate)


def bearer(secret):
    return {"Authorization": f"Bearer {secret}"}


@pytest.mark.parametrize("name", CALLS)
def test_keys_limits_and_metrics(guarded, name):
    client, new_key = guarded
    usual = bearer(new_key(name, [*Scope]))
    slow = bearer(new_key(f"{name}-slow", [Scope.USE], requests_per_second=0.001))
    manager = bearer(new_key(f"{name}-manager", [Scope.MANAGE]))

    def send(text, headers):
        return client.post(**CALLS[name](text), headers=headers)

    assert problem(send("a", {}), 401)["code"] == "key_required"
    assert problem(send("a", manager), 403)["code"] == "missing_scope"
    ok(send("a", slow))
    refusal = send("a", slow)
    assert (refusal.status_code, "retry-after" in refusal.headers) == (429, True)
    assert "MAX_TEXT_CHARS" in problem(send("a" * 101, usual), 413)["detail"]
    assert "MAX_BODY_BYTES" in problem(send("a" * 2001, usual), 413)["detail"]
    assert f'operation="{name}",status="429"' in client.get("/metrics", headers=usual).text


def test_only_corenlp_takes_the_key_as_a_password(guarded):
    client, new_key = guarded
    secret = new_key("password", [Scope.USE])
    ok(client.post(**CALLS["corenlp"]("a"), auth=("anyone", secret)))
    assert client.get("/ping", auth=("anyone", secret)).text == "pong\n"
    assert problem(client.post(**CALLS["corenlp"]("a"), auth=(secret, "no")), 401)
    assert problem(client.get("/v1/models", auth=("anyone", secret)), 401)


def test_another_site_s_page_cannot_post_plain_text(client):
    refusal = client.post(**CALLS["corenlp"]("a"), headers={"origin": "https://example.org"})
    assert problem(refusal, 403)["code"] == "foreign_origin"


def test_work_is_weighed_before_it_starts(new_installation):
    text = "a " * 4_000_000
    with serve_in_thread(
        new_installation(max_text_chars=len(text), request_max_seconds=60)
    ) as client:
        for call in (
            {"url": "/?annotators=ner&ner.model=en-entities-accurate", "content": text},
            {"url": "/v1/embeddings", "json": {"input": text, "model": "en-encoder-accurate"}},
            CALLS["cohere_rerank"](text),
        ):
            assert problem(client.post(**call), 413)["code"] == "too_much_work"
