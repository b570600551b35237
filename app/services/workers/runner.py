"""Keeps the queue moving from inside a server process, or a command."""

import logging
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from threading import Event, Thread

from filelock import FileLock, Timeout

from app.logs import log_fault
from app.services.backend import Backend
from app.services.jobs.queue import get_job
from app.services.workers.broker import Announcer
from app.services.workers.process import WorkerProcess
from app.services.workers.supervisor import attempt, recover_abandoned_jobs
from app.storage.jobs import Job, queued_jobs
from syntagma.core.errors import StorageFaultError, UnavailableError

logger = logging.getLogger(__name__)

_IDLE_SECONDS = 0.5
_SECONDS_AFTER_A_FAULT = 5


@contextmanager
def running_jobs(backend: Backend) -> Iterator[None]:
    """Work on the queue in the background. On leaving, a running job is stopped and requeued."""
    stopping = Event()
    runners: list[Announcer | _Slot]
    if backend.settings.broker_url:
        runners = [Announcer(backend)]
    else:
        runners = [_Slot(backend, number, stopping) for number in range(backend.settings.job_slots)]
    threads = [Thread(target=_repeat, args=(backend, r, stopping), daemon=True) for r in runners]
    for thread in threads:
        thread.start()
    try:
        yield
    finally:
        stopping.set()
        backend.job_queued.set()
        for thread in threads:
            thread.join()


def work_on(backend: Backend, job: Job, stopping: Event) -> None:
    """Run this one job to its end, taking over if another runner claims it and then dies."""
    with closing(WorkerProcess(backend.settings)) as process:
        while not stopping.is_set() and not (job := get_job(backend, job.id)).is_finished:
            if not attempt(backend, job, process, stopping):
                recover_abandoned_jobs(backend)
                stopping.wait(_IDLE_SECONDS)


class _Slot:
    """Runs one job at a time. Processes that share a data folder share its slots."""

    def __init__(self, backend: Backend, number: int, stopping: Event) -> None:
        self._backend = backend
        self._stopping = stopping
        self._lock = FileLock(backend.settings.data_dir / f"job-slot-{number}.lock", blocking=False)
        self._process = WorkerProcess(backend.settings)

    def step(self) -> None:
        self._process.close_if_spare()
        with suppress(Timeout), self._lock:
            recover_abandoned_jobs(self._backend)  # `attempt` does so again after each job
            while not self._stopping.is_set():
                with self._backend.database.read() as connection:
                    queued = queued_jobs(connection, 1)
                if not queued:
                    return
                attempt(self._backend, queued[0], self._process, self._stopping)

    def close(self) -> None:
        self._process.close()


def _repeat(backend: Backend, runner: Announcer | _Slot, stopping: Event) -> None:
    reported = None
    with closing(runner):
        while not stopping.is_set():
            backend.job_queued.clear()
            try:
                with suppress(UnavailableError):
                    runner.step()
                reported = None
            except StorageFaultError as fault:
                if fault.code != reported:
                    log_fault(logger, fault)
                reported = fault.code
                stopping.wait(_SECONDS_AFTER_A_FAULT)
            except Exception:
                logger.exception("The job runner met an error, and carries on")
            if not stopping.is_set():
                backend.job_queued.wait(_IDLE_SECONDS)
