"""A proxy on the server's own machine must not open a keyless server to the network."""

import json
import re
import shutil
import socket
import subprocess
from contextlib import closing, contextmanager

import pytest

from app.services.admin.keys import Scope, create_key
from app.services.backend import Backend
from tests.api.search.collection import Collection
from tests.cluster.machines import Daemon, output_rows
from tests.samples import fresh_name, reviews, train_reviews
from tests.support import (
    PATIENCE,
    connect,
    free_port,
    import_model,
    ok,
    problem,
    results,
    serve_in_thread,
    succeeded,
    upload,
)

NGINX = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
needs_nginx = pytest.mark.skipif(NGINX is None, reason="nginx is not installed")

# One process, with all of its files in one folder. The location has `proxy_pass` and nothing else.
CONFIGURATION = """
daemon off;
master_process off;
pid nginx.pid;
error_log stderr;
events {}
http {
    access_log off;
    client_body_temp_path body;
    proxy_temp_path proxy;
    fastcgi_temp_path fastcgi;
    uwsgi_temp_path uwsgi;
    scgi_temp_path scgi;
    server {
        listen 127.0.0.1:PORT;
        location / { proxy_pass http://127.0.0.1:UPSTREAM; }
    }
}
"""


@contextmanager
def through_nginx(client, folder):
    port = free_port()
    text = CONFIGURATION.replace("PORT", str(port)).replace("UPSTREAM", str(client.base_url.port))
    (folder / "nginx.conf").write_text(text)
    nginx = Daemon([NGINX, "-p", folder, "-c", folder / "nginx.conf"], port)
    try:
        with connect(port) as proxied:
            yield proxied
    finally:
        nginx.kill()


def nginx_version():
    banner = subprocess.run([NGINX, "-v"], capture_output=True, text=True, check=True).stderr
    return tuple(map(int, re.search(r"(\d+)\.(\d+)\.(\d+)", banner).groups()))


@pytest.mark.parametrize(
    "header",
    [
        "Via",
        "Forwarded",
        "X-Real-IP",
        "X-Forwarded-Host",
        "x-forwarded-proto",
        "X-Forwarded-Anything",
        "CF-Connecting-IP",
    ],
)
@pytest.mark.parametrize("value", ["127.0.0.1", ""])
def test_any_header_of_a_proxy_is_refused_by_name(client, header, value):
    refusal = problem(client.get("/v1/models", headers={header: value}), 401)
    assert header.lower() in refusal["detail"]
    assert "keys create" in refusal["detail"]


@pytest.mark.parametrize(("path", "status"), [("/v1/models", 401), ("/healthz", 200)])
def test_http_1_0_reaches_only_the_open_routes(client, path, status):
    with socket.create_connection(("127.0.0.1", client.base_url.port), PATIENCE) as connection:
        connection.sendall(f"GET {path} HTTP/1.0\r\nHost: localhost\r\n\r\n".encode())
        with connection.makefile("rb") as reply:
            assert int(reply.readline().split()[1]) == status


@needs_nginx
def test_nginx_does_not_open_a_keyless_server(client, tmp_path):
    if nginx_version() >= (1, 29, 7):
        pytest.skip("this nginx speaks HTTP/1.1 by default, and cannot be told from a local client")
    name = fresh_name()
    train_reviews(client, name)
    with through_nginx(client, tmp_path) as proxied:
        assert "HTTP/1.0" in problem(proxied.delete(f"/v1/models/{name}"), 401)["detail"]
        problem(proxied.post("/v1/tokenize", json={"texts": ["a"]}), 401)
        problem(proxied.get("/metrics"), 401)
        ok(proxied.get("/readyz"))
        ok(client.delete(f"/v1/models/{name}"))


@needs_nginx
def test_with_a_key_everything_works_through_nginx(new_installation, tmp_path):
    settings = new_installation()
    with serve_in_thread(settings) as client, through_nginx(client, tmp_path) as proxied:
        with closing(Backend.open(settings)) as backend:
            secret = create_key(backend, "all", list(Scope))
        problem(proxied.get("/v1/models"), 401)
        proxied.headers.update({"Authorization": f"Bearer {secret}", "Via": "1.1 gateway"})

        train_reviews(proxied, "reviews")
        texts = [row["text"] for row in reviews()]
        answers = results(proxied, "classify", model="reviews", texts=texts)
        assert [answer["label"] for answer in answers] == [row["label"] for row in reviews()]

        dataset = upload(proxied, "text", "\n".join(map(json.dumps, texts)), format="jsonl")
        body = {"operation": "classify", "model": "reviews", "dataset": dataset}
        bulk = succeeded(proxied, proxied.post("/v1/bulk", json=body))
        assert len(output_rows(proxied, bulk)) == len(texts)

        archive = proxied.get("/v1/models/reviews/versions/1/export").content
        succeeded(proxied, import_model(proxied, "copy", archive, "syntagma"))
        ok(proxied.delete("/v1/models/copy"))

        shelf = Collection(proxied)
        shelf.add({"a/b": "red kite"})
        assert ok(proxied.get(shelf.document_url("a/b")))["text"] == "red kite"
