"""SYNTAGMA_CORS_ORIGINS, with and without keys."""

from contextlib import closing

import pytest
from pydantic import ValidationError

from app.api.registry import models
from app.services.admin.keys import Scope, create_key
from app.services.backend import Backend
from app.settings import Settings
from tests.support import ok, problem, serve_in_thread

PAGE = {"Origin": "https://app.example", "Sec-Fetch-Site": "cross-site"}
STRANGER = {"Origin": "https://app.example.evil.example", "Sec-Fetch-Site": "cross-site"}
ASKING = {
    "Access-Control-Request-Method": "POST",
    "Access-Control-Request-Headers": "authorization,content-type",
}
ALLOWED = "access-control-allow-origin"


@pytest.fixture(scope="module")
def keyless(new_installation):
    with serve_in_thread(new_installation(cors_origins="https://App.example:443/")) as client:
        yield client


def test_a_named_page_may_call_a_keyless_server(keyless):
    preflight = keyless.options("/v1/parse", headers=PAGE | ASKING)
    assert (preflight.status_code, preflight.headers[ALLOWED]) == (200, PAGE["Origin"])
    assert "authorization" in preflight.headers["access-control-allow-headers"]
    reply = keyless.post("/v1/tokenize", json={"texts": ["Hi"]}, headers=PAGE)
    assert ok(reply)["results"]
    assert (reply.headers[ALLOWED], reply.headers["vary"]) == (PAGE["Origin"], "Origin")
    assert "Retry-After" in reply.headers["access-control-expose-headers"]


def test_other_pages_are_still_refused(keyless):
    for reply in (
        keyless.options("/v1/parse", headers=STRANGER | ASKING),
        keyless.delete("/v1/models/en-lm", headers=STRANGER),
    ):
        assert problem(reply, 403)["code"] == "foreign_origin"
        assert ALLOWED not in reply.headers


@pytest.mark.parametrize(
    ("more", "status"), [({"Host": "rebound.example"}, 403), ({"Via": "x"}, 401)]
)
def test_a_named_origin_lifts_no_other_check(keyless, more, status):
    problem(keyless.get("/v1/models", headers=PAGE | more), status)


def test_the_page_can_read_errors(keyless, monkeypatch):
    monkeypatch.setattr(models.ModelPage, "model_validate", lambda _: 1 / 0)
    replies = {
        404: keyless.get("/v1/nothing", headers=PAGE),
        422: keyless.post("/v1/tokenize", json={}, headers=PAGE),
        500: keyless.get("/v1/models", headers=PAGE),
    }
    for status, reply in replies.items():
        assert (reply.status_code, reply.headers[ALLOWED]) == (status, PAGE["Origin"])


def test_a_star_opens_a_server_only_to_pages_with_a_key(new_installation):
    settings = new_installation(cors_origins="*")
    with serve_in_thread(settings) as client, closing(Backend.open(settings)) as backend:
        for origin in (STRANGER, {"Origin": "*"}):
            assert (
                problem(client.get("/v1/models", headers=origin), 403)["code"] == "foreign_origin"
            )
        key = {"Authorization": f"Bearer {create_key(backend, 'page', [Scope.USE])}"}
        assert client.options("/v1/parse", headers=STRANGER | ASKING).status_code == 200
        for headers, status in ((STRANGER, 401), (STRANGER | key, 200)):
            reply = client.get("/v1/models", headers=headers)
            assert (reply.status_code, reply.headers[ALLOWED]) == (status, "*")


def test_without_the_setting_no_page_is_allowed(client):
    assert ALLOWED not in client.options("/v1/parse", headers=PAGE | ASKING).headers


def test_origins_reach_a_child_process(monkeypatch):
    settings = Settings(cors_origins="http://localhost:5173, http://[::1]:80 tauri://localhost")
    monkeypatch.setenv("SYNTAGMA_CORS_ORIGINS", settings.environment()["SYNTAGMA_CORS_ORIGINS"])
    wanted = {"http://localhost:5173", "http://[::1]", "tauri://localhost"}
    assert Settings().allowed_origins() == wanted


@pytest.mark.parametrize("origin", ["app.example", "https://a.example/x", "https://*.a.b", "null"])
def test_what_is_no_origin_is_refused(origin):
    with pytest.raises(ValidationError, match="is not an origin"):
        Settings(cors_origins=origin)
