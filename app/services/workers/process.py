"""The server's handle on the child process in which jobs run."""

import subprocess
import time
from contextlib import suppress
from threading import Event, Thread

import psutil

from app.services.support.children import start_module
from app.settings import Settings
from app.storage.jobs import Job

# Starting Python costs more than a small job does, so a process that stayed small is kept a while.
_KEPT_SECONDS = 30
_KEPT_BYTES = 600 * 2**20


class WorkerProcess:
    """Runs one job at a time, starting a process when it has none."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._child: subprocess.Popen[bytes] | None = None
        self._done = Event()
        self._idle_since = 0.0

    def start(self, job: Job) -> None:
        if self._child is None or self._child.poll() is not None:
            self.close()
            self._child = self._spawn()
        assert self._child.stdin is not None
        self._done = Event()
        Thread(target=self._await_reply, args=(self._child, self._done), daemon=True).start()
        with suppress(BrokenPipeError):  # it died, which `wait` will show
            self._child.stdin.write(f"{job.id} {job.attempt}\n".encode())

    def wait(self, seconds: float) -> bool:
        """True once the process has finished the job, or died."""
        return self._done.wait(seconds)

    def resident_bytes(self) -> int:
        with suppress(psutil.NoSuchProcess):
            if self._child is not None:
                return psutil.Process(self._child.pid).memory_info().rss
        return 0

    def close_if_spare(self) -> None:
        """Call between jobs, to give back memory."""
        idle = time.monotonic() - self._idle_since
        if idle > _KEPT_SECONDS or self.resident_bytes() > _KEPT_BYTES:
            self.close()

    def close(self) -> None:
        if self._child is not None:
            with self._child:
                self._child.kill()
                self._done.wait()
            self._child = None

    def _spawn(self) -> subprocess.Popen[bytes]:
        return start_module(
            "app.services.workers.worker",
            variables=self._settings.environment(),
            stdout=subprocess.PIPE,
            bufsize=0,
            start_new_session=True,  # Ctrl-C reaches only the supervisor, which stops it in order
        )

    def _await_reply(self, child: subprocess.Popen[bytes], done: Event) -> None:
        assert child.stdout is not None
        if not child.stdout.read(1):
            child.wait()
        self._idle_since = time.monotonic()
        done.set()
