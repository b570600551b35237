"""Keys, scopes, rate limits, and the rules for a server without keys."""

import re
from contextlib import closing

import pytest
from starlette.requests import Request

from app.api.http.access import _check_is_local
from app.main import app
from app.services.admin.keys import Scope, create_key, list_keys, revoke_key
from app.services.backend import Backend
from syntagma.core.errors import ConflictError, UnauthorizedError
from tests.conftest import DATABASES
from tests.samples import reviews
from tests.support import ok, problem, serve_in_thread

PUBLIC = {"/healthz", "/readyz"}
ROUTES = [
    (method, path, operation)
    for path, methods in app.openapi()["paths"].items()
    for method, operation in methods.items()
    if path not in PUBLIC
]


def bearer(secret):
    return {"Authorization": f"Bearer {secret}"}


@pytest.fixture(scope="module", params=DATABASES)
def guarded(request, new_installation):
    """A server, its backend, and the headers of one key for each scope."""
    settings = new_installation(request.param)
    with serve_in_thread(settings) as client, closing(Backend.open(settings)) as backend:
        keys = {scope: bearer(create_key(backend, f"{scope}-key", [scope])) for scope in Scope}
        yield client, backend, keys


def test_every_route_demands_a_key_with_its_scope(guarded):
    client, _, keys = guarded
    for method, path, operation in ROUTES:
        url = re.sub(r"\{\w+\}", "0", path)
        allowed = {scope for option in operation["security"] for scope in option["apiKey"]}
        assert allowed, path
        assert problem(client.request(method, url), 401)["code"] == "key_required"
        for scope, headers in keys.items():
            status = client.request(method, url, headers=headers).status_code
            assert (status == 403) == (scope not in allowed), (method, path, scope)
    assert all(client.get(path).status_code == 200 for path in PUBLIC)


def test_using_models_changes_nothing():
    usable = {(m, p) for m, p, op in ROUTES if {"apiKey": ["use"]} in op["security"] and m != "get"}
    operations = {(m, p) for m, p, op in ROUTES if op["tags"] == ["operations"]}
    searches = {
        ("post", f"/v1/collections/{{name}}/{p}")
        for p in ("search", "answer", "duplicates", "evaluate")
    }
    assert usable == operations | searches


def test_a_key_is_stored_hashed_and_stops_working_when_revoked(guarded):
    client, backend, _ = guarded
    secret = create_key(backend, "brief", [Scope.USE])
    assert secret not in str(list_keys(backend))
    ok(client.get("/v1/models", headers=bearer(secret)))

    revoke_key(backend, "brief")
    refusal = client.get("/v1/models", headers=bearer(secret))
    assert problem(refusal, 401)["code"] == "invalid_key"
    assert refusal.headers["www-authenticate"] == "Bearer"
    with pytest.raises(ConflictError):
        create_key(backend, "brief", [Scope.USE])


def test_changes_record_their_key(guarded):
    client, _, keys = guarded
    manage = keys[Scope.MANAGE]
    move = client.put("/v1/models/en-encoder/aliases/prod", json={"version": 1}, headers=manage)
    rows = "".join(f"__label__{row['label']} {row['text']}\n" for row in reviews())
    dataset = client.post(
        "/v1/datasets", files={"file": rows}, data={"kind": "labelled"}, headers=manage
    )
    assert ok(move)["created_by"] == ok(dataset)["created_by"] == "manage-key"


def test_each_key_has_its_own_rate(guarded):
    client, backend, keys = guarded
    slow = bearer(create_key(backend, "slow", [Scope.USE], requests_per_second=0.001))
    ok(client.get("/v1/models", headers=slow))

    refusal = client.get("/v1/models", headers=slow)
    assert problem(refusal, 429)["code"] == "rate_limited"
    assert 1 < int(refusal.headers["retry-after"]) <= 1000
    ok(client.get("/v1/models", headers=keys[Scope.USE]))


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "localhost:9000", "Origin": "http://localhost:9000"}, 200),
        ({"Host": "[::1]:9000"}, 200),
        ({"Host": "rebound.example"}, 403),
        ({"Host": "localhost.example"}, 403),
        ({"Host": "localhost:9000", "Origin": "http://localhost:3000"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
        ({"X-Forwarded-For": "127.0.0.1"}, 401),
    ],
)
def test_a_keyless_server_answers_only_its_own_machine_and_pages(client, headers, status):
    assert client.get("/v1/models", headers=headers).status_code == status


@pytest.mark.parametrize("peer", ["192.0.2.7", "::ffff:192.0.2.7", "2001:db8::1"])
def test_a_keyless_server_refuses_other_machines(peer):
    scope = {"type": "http", "headers": [(b"host", b"localhost")], "server": None}
    _check_is_local(Request({**scope, "client": ("::1", 1)}))
    with pytest.raises(UnauthorizedError, match="keys create"):
        _check_is_local(Request({**scope, "client": (peer, 1)}))


def test_access_checks_can_be_turned_off(new_installation):
    with serve_in_thread(new_installation(auth_disabled=True)) as client:
        assert client.get("/v1/models", headers={"Host": "nlp.example"}).status_code == 200
