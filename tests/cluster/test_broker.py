"""A Redis that is paused, that refuses us, or that shows the wrong certificate."""

import os
import signal
import subprocess
import sys
from contextlib import ExitStack, closing

import pytest

from app.services.backend import Backend
from app.services.workers.broker import Announcer
from app.storage.jobs import insert_job
from syntagma.core.errors import InvalidInputError, StorageFaultError
from tests.cluster.machines import Daemon
from tests.samples import reviews, submit_training
from tests.storage.parts import program, run_command
from tests.storage.relay import Relay
from tests.support import (
    PATIENCE,
    ROOT,
    ServerProcess,
    free_port,
    ok,
    serve_in_thread,
    succeeded,
    upload,
    wait_until,
)

pytest.importorskip("celery")
redis = pytest.importorskip("redis")


@pytest.fixture
def stack():
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def start_redis(stack, tmp_path):
    def start(*options, port_option="--port"):
        port = free_port()
        command = [program("redis-server"), "--bind", "127.0.0.1", "--save", "", "--port", 0]
        server = Daemon([*command, port_option, port, *options], port, cwd=tmp_path)
        stack.callback(server.kill)
        return server

    return start


@pytest.fixture
def start_worker(stack):
    def start(settings, **options):
        environment = {**os.environ, **settings.environment()}
        command = [sys.executable, "-m", "app.cli", "worker"]
        worker = Daemon(command, env=environment, cwd=ROOT, **options)
        stack.callback(worker.kill)
        return worker.process

    return start


@pytest.fixture
def refusal(new_installation):
    """The code with which the broker at a URL is refused, or None if it is used."""

    def code(url):
        with closing(Backend.open(new_installation(broker_url=url))) as backend:
            backend.database.migrate()
            with backend.database.write() as connection:
                insert_job(connection, "train", "shop", {}, None)
            with closing(Announcer(backend)) as announcer:
                try:
                    announcer.step()
                except StorageFaultError as fault:
                    return fault.code
        return None

    return code


def test_rediss_is_verified_unless_the_url_says_otherwise(start_redis, refusal, tmp_path):
    certificate, key = tmp_path / "certificate.pem", tmp_path / "key.pem"
    create = [program("openssl"), "req", "-x509", "-newkey", "rsa:2048", "-nodes"]
    create += ["-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost"]
    subprocess.run([*create, "-out", certificate, "-keyout", key], check=True, capture_output=True)
    files = ["--tls-cert-file", certificate, "--tls-key-file", key, "--tls-auth-clients", "no"]
    port = start_redis(*files, port_option="--tls-port").port
    observer = redis.Redis(port=port, ssl=True, ssl_ca_certs=str(certificate))
    trusted = f"ssl_ca_certs={certificate}"

    for host, query, accepted in [
        ("localhost", "", False),
        ("localhost", "?ssl_cert_reqs=CERT_REQUIRED", False),
        ("127.0.0.1", f"?{trusted}", False),
        ("localhost", f"?{trusted}", True),
        ("127.0.0.1", f"?{trusted}&ssl_check_hostname=false", True),
        ("127.0.0.1", "?ssl_cert_reqs=none", True),
        ("127.0.0.1", "?ssl_cert_reqs=CERT_NONE", True),
    ]:
        observer.config_resetstat()
        code = refusal(f"rediss://{host}:{port}/0{query}")
        assert code == (None if accepted else "broker_certificate_refused"), (host, query)
        assert ("cmdstat_llen" in observer.info("commandstats")) == accepted, (host, query)


@pytest.mark.parametrize("option", ["ssl_cert_reqs=requierd", "ssl_ca_certs=absent.pem"])
def test_a_slip_in_a_tls_option_is_refused(refusal, option):
    with pytest.raises(InvalidInputError, match=option.partition("=")[0]):
        refusal(f"rediss://127.0.0.1:{free_port()}/0?{option}")


def test_refusals_are_named(start_redis, refusal):
    users = ["--requirepass", "right", "--user", "guest", "on", ">right", "+ping", "+select"]
    address = f"127.0.0.1:{start_redis(*users).port}"
    assert refusal(f"redis://{address}/0") == "broker_authentication_failed"
    assert refusal(f"redis://:mistyped@{address}/0") == "broker_authentication_failed"
    assert refusal(f"redis://guest:right@{address}/0") == "broker_permission_denied"
    assert refusal(f"redis://:right@{address}/99") == "broker_database_missing"
    assert refusal(f"redis://:right@{address}/0") is None


def test_a_broker_that_takes_no_messages_says_why(start_redis, refusal):
    replica = start_redis("--replicaof", "127.0.0.1", free_port())
    assert refusal(f"redis://127.0.0.1:{replica.port}/0") == "broker_read_only"
    full = start_redis("--maxmemory", 1)
    assert refusal(f"redis://127.0.0.1:{full.port}/0") == "broker_full"


def test_a_refused_worker_exits_with_the_cause(start_redis, start_worker, new_installation):
    port = start_redis().port
    settings = new_installation(broker_url=f"redis://127.0.0.1:{port}/0")
    running = start_worker(settings, stderr=subprocess.PIPE, text=True)
    server = redis.Redis(port=port)
    wait_until(lambda: "cmdstat_brpop" in server.info("commandstats"), "the worker")
    server.config_set("requirepass", "new")

    starting = run_command(settings, "worker")
    _, errors = running.communicate(timeout=PATIENCE)
    for status, output in ((running.returncode, errors), (starting.returncode, starting.stderr)):
        assert status == 1
        assert "error: broker_authentication_failed" in output


def test_jobs_run_after_the_brokers_connections_go_silent(
    start_redis, start_worker, new_installation, stack
):
    relay = stack.enter_context(closing(Relay(("127.0.0.1", start_redis().port))))
    settings = new_installation(broker_url=f"redis://127.0.0.1:{relay.port}/0")
    with serve_in_thread(settings) as client:
        start_worker(settings)
        dataset = upload(client, "labelled", reviews())
        succeeded(client, submit_training(client, "before", dataset))
        relay.silence()
        succeeded(client, submit_training(client, "after", dataset))


def test_a_paused_broker_holds_up_neither_requests_nor_shutdown(
    start_redis, start_worker, new_installation
):
    broker = start_redis()
    settings = new_installation(broker_url=f"redis://127.0.0.1:{broker.port}/0")
    with ServerProcess(settings) as server:
        worker = start_worker(settings)
        dataset = upload(server.client, "labelled", reviews())
        succeeded(server.client, submit_training(server.client, "before", dataset))
        broker.process.send_signal(signal.SIGSTOP)
        ok(submit_training(server.client, "during", dataset))
        ok(server.client.get("/readyz"))
        for process in (server.process, worker):
            process.terminate()
        assert worker.wait(PATIENCE) == 0
        assert server.process.wait(PATIENCE) in (0, -signal.SIGTERM)
