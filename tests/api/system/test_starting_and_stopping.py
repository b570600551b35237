"""Warm-up, restarts, and the processes that must end with the one that started them."""

import os
import shutil
import socket
import sys
from contextlib import closing, contextmanager, suppress

import psutil
import pytest

from app.services.admin.keys import Scope, create_key
from app.services.admin.startup import start_backend
from app.services.operations.warming import warm_up_once
from tests.cluster.machines import Daemon
from tests.processes import has_ended, job_processes, running, slow_training
from tests.samples import train_reviews
from tests.support import ROOT, ServerProcess, finished, free_port, wait_until


@contextmanager
def command(settings, *arguments, **environment):
    environment = {**os.environ, **settings.environment(), **environment}
    daemon = Daemon([sys.executable, "-m", "app.cli", *arguments], env=environment, cwd=ROOT)
    try:
        yield daemon
    finally:
        daemon.kill()


def kill_and_wait_for_children(parent):
    children = psutil.Process(parent.process.pid).children(recursive=True)
    assert children
    parent.kill()
    try:
        wait_until(lambda: all(map(has_ended, children)), "the orphans to exit")
    finally:
        for child in children:
            with suppress(psutil.NoSuchProcess):
                child.kill()


def stop_during_job(parent):
    (child,) = job_processes(parent)
    # Until it has its own program, suspending it would hold up the thread that starts it.
    wait_until(lambda: "app.services.workers.worker" in child.cmdline(), "the job's program")
    child.suspend()  # so that the job cannot finish first
    parent.process.terminate()
    parent.process.wait()
    assert has_ended(child)


@pytest.fixture
def broker_url(tmp_path):
    pytest.importorskip("celery")
    if not shutil.which("redis-server"):
        pytest.skip("redis-server is not installed")
    port = free_port()
    arguments = ["--bind", "127.0.0.1", "--port", port, "--save", ""]
    redis = Daemon(["redis-server", *arguments], port, cwd=tmp_path)
    yield f"redis://127.0.0.1:{port}/0"
    redis.kill()


def test_workers_exit_and_free_the_port_when_their_parent_is_killed(new_installation):
    with ServerProcess(new_installation(), "--workers", "2") as server:
        train_reviews(server.client, "shop")  # leaves a job process below one of the workers
        kill_and_wait_for_children(server)
        socket.create_server(("127.0.0.1", server.port)).close()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can end a process that is stuck")
def test_a_stuck_job_process_ends_with_its_server(new_installation):
    with ServerProcess(new_installation()) as server:
        train_reviews(server.client, "shop")
        job_processes(server)[0].suspend()  # as unresponsive as in compiled code that holds the GIL
        kill_and_wait_for_children(server)


def test_a_restart_spends_no_attempt(new_installation):
    settings = new_installation()
    with ServerProcess(settings) as server:
        response = slow_training(server.client, "patient")
        stop_during_job(server)
    with ServerProcess(settings) as server:
        job = finished(server.client, response)
    assert (job["status"], job["attempt"]) == ("succeeded", 1)


def test_a_signal_to_every_process_is_left_to_the_server(new_installation):
    with ServerProcess(new_installation(job_attempts=1)) as server:
        response = slow_training(server.client, "patient")
        (child,) = job_processes(server)

        def has_survived():
            child.terminate()  # at every stage, from its start on
            return not running(server.client, response)

        wait_until(has_survived, "the job")
        assert finished(server.client, response)["status"] == "succeeded"


def test_a_worker_restarts_at_no_cost_and_leaves_no_orphan(new_installation, broker_url):
    settings = new_installation(broker_url=broker_url)
    with ServerProcess(settings) as server:
        response = slow_training(server.client, "patient")
        with command(settings, "worker") as worker:
            stop_during_job(worker)
        with command(settings, "worker") as worker:
            job = finished(server.client, response)
            assert (job["status"], job["attempt"]) == ("succeeded", 1)
            kill_and_wait_for_children(worker)


def compilers_of(process):
    return [child for child in process.children() if "spawn_main" in " ".join(child.cmdline())]


def test_warming_up_ends_with_its_server(new_installation, tmp_path):
    settings = new_installation()
    with command(settings, "serve", "--port", free_port(), NUMBA_CACHE_DIR=str(tmp_path)) as server:
        wait_until(lambda: len(compilers_of(psutil.Process(server.process.pid))) == 2, "both")
        kill_and_wait_for_children(server)
    assert not list(tmp_path.rglob("*.nbc")), "they went on compiling"


def test_a_failed_warm_up_is_not_recorded_as_done(new_installation, monkeypatch):
    with closing(start_backend(new_installation())) as backend:
        monkeypatch.setenv("NUMBA_NUM_THREADS", "0")  # which makes Numba's import fail
        assert not warm_up_once(backend)
    assert not list(backend.settings.data_dir.glob("warmed-*"))


def test_only_a_keyless_server_warns_of_proxies(new_installation, capfd):
    settings = new_installation()
    with ServerProcess(settings):
        assert "before putting a proxy in front" in capfd.readouterr().err
    with closing(start_backend(settings)) as backend:
        create_key(backend, "shop", [Scope.USE])
    with ServerProcess(settings):
        assert "proxy" not in capfd.readouterr().err
