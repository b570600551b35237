"""Real parts that a test may break: a small disk, a Postgres server and a PgBouncer."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest
import sqlalchemy

from tests.cluster.machines import Daemon
from tests.storage.relay import administer, changed_url, relayed_postgres
from tests.support import PATIENCE, ROOT, free_port, wait_until

PASSWORD = "right-password"
IS_ROOT = hasattr(os, "geteuid") and os.geteuid() == 0
# Postgres and PgBouncer refuse to run as root.
_UNPRIVILEGED = {"user": "nobody", "cwd": "/"} if IS_ROOT else {}


def program(name, *folders):
    search = os.pathsep.join([os.environ["PATH"], "/usr/sbin", *map(str, folders)])
    return shutil.which(name, path=search) or pytest.skip(f"{name} is not installed")


def run_command(settings, *arguments):
    return subprocess.run(
        [sys.executable, "-m", "app.cli", *map(str, arguments)],
        env={**os.environ, **settings.environment()},
        cwd=ROOT,
        capture_output=True,
        text=True,
        timeout=PATIENCE,
    )


@contextmanager
def _daemon_folder():
    """Outside pytest's own folder, which only this account can enter."""
    with tempfile.TemporaryDirectory() as folder:
        if IS_ROOT:
            shutil.chown(folder, "nobody")
        yield Path(folder)


@contextmanager
def small_disk(megabytes, access="rw"):
    sudo = ["sudo", "--non-interactive"] if os.environ.get("SYNTAGMA_TEST_SUDO") else []
    with tempfile.TemporaryDirectory() as folder:
        options = f"size={megabytes}m,{access}"
        mount = [*sudo, program("mount"), "-t", "tmpfs", "-o", options, "tmpfs"]
        if subprocess.run([*mount, folder], capture_output=True).returncode:
            pytest.skip("mounting a tmpfs needs Linux, and root or SYNTAGMA_TEST_SUDO=1")
        try:
            yield Path(folder)
        finally:
            subprocess.run([*sudo, "umount", "--lazy", folder], check=True)


@contextmanager
def filled(disk, spare=0):
    """Leave only `spare` bytes free for a while."""
    filler = disk / "filler"
    with filler.open("wb", buffering=0) as file:
        with suppress(OSError):
            while True:
                file.write(bytes(2**20))
        file.truncate(max(file.tell() - spare, 0))
    try:
        yield
    finally:
        filler.unlink()


@contextmanager
def own_postgres():
    """The URL of a server that asks for passwords."""
    psycopg = pytest.importorskip("psycopg")
    initdb = program("initdb", *Path("/usr/lib/postgresql").glob("*/bin"))
    port = free_port()
    url = f"postgresql://admin:{PASSWORD}@127.0.0.1:{port}/postgres"

    def answers():
        with suppress(psycopg.OperationalError), administer(url):
            return True

    with _daemon_folder() as folder:
        (folder / "password").write_text(PASSWORD)
        (folder / "password").chmod(0o644)
        create = [initdb, "-U", "admin", "-A", "scram-sha-256", "--pwfile", folder / "password"]
        create += ["--no-sync", "--no-locale", "-E", "UTF8", folder / "data"]
        subprocess.run(create, check=True, capture_output=True, **_UNPRIVILEGED)
        serve = [Path(initdb).resolve().with_name("postgres"), "-D", folder / "data", "-F"]
        serve += ["-h", "127.0.0.1", "-p", port, "-k", folder]
        server = Daemon(serve, port, stderr=subprocess.DEVNULL, **_UNPRIVILEGED)
        try:
            wait_until(answers, "Postgres")
            yield url
        finally:
            server.process.send_signal(signal.SIGQUIT)
            server.process.wait()


@contextmanager
def pgbouncer(url, pool_size=3):
    """PgBouncer in transaction mode before this database. Yields its URL, and the relay behind."""
    command, port = program("pgbouncer"), free_port()
    with relayed_postgres(url) as relay, _daemon_folder() as folder:
        target = sqlalchemy.make_url(relay.url)
        login = f"user={target.username}"
        if target.password:
            login += f" password={target.password}"
        (folder / "users").write_text(f'"{target.username}" "{PASSWORD}"\n')
        (folder / "pgbouncer.ini").write_text(
            f"[databases]\n{target.database} = host=127.0.0.1 port={relay.port} {login}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
            f"auth_type = md5\nauth_file = {folder / 'users'}\n"
            f"pool_mode = transaction\ndefault_pool_size = {pool_size}\nserver_round_robin = 1\n"
        )
        for file in folder.iterdir():
            file.chmod(0o644)
        pooler = Daemon(
            [command, folder / "pgbouncer.ini"], port, stderr=subprocess.DEVNULL, **_UNPRIVILEGED
        )
        try:
            yield changed_url(relay.url, port=port, password=PASSWORD), relay
        finally:
            pooler.kill()
