"""The process in which jobs run.

It reads "ID ATTEMPT" lines from standard input, and writes one byte when each job is over.
"""

import logging
import os
import shutil
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from queue import SimpleQueue
from typing import TypeVar

from app.logs import configure_logs
from app.services.backend import Backend
from app.services.jobs.queue import get_job
from app.services.jobs.run import Commit, JobRun
from app.services.support.orphans import die_with_parent
from app.services.workers.handlers import HANDLERS
from app.services.workers.supervisor import fail_job, job_folders
from app.settings import Settings
from app.storage.disk_faults import disk_fault
from app.storage.jobs import Job, JobStatus, finish_job, update_job
from syntagma.core.algorithm import Progress
from syntagma.core.errors import StorageFaultError, SyntagmaError, UnavailableError

logger = logging.getLogger(__name__)

_SECONDS_BETWEEN_REPORTS = 0.25
_SECONDS_BETWEEN_RETRIES = 3

Value = TypeVar("Value")


def execute(backend: Backend, job: Job) -> None:
    folder = job_folders(backend) / job.id
    try:
        folder.mkdir(parents=True, exist_ok=True)
        run = JobRun(backend, job, _reporter(backend, job), folder)
        commit = _outlasting_outages(lambda: HANDLERS[job.kind](run))
        _outlasting_outages(lambda: _succeed(backend, job, commit))
    except Exception as error:
        if disk_fault(error):
            shutil.rmtree(folder, ignore_errors=True)  # to make room for the verdict
        _outlasting_outages(partial(fail_job, backend, job, *_verdict(job, error)))


def _verdict(job: Job, error: Exception) -> tuple[str, str]:
    """The code and the detail with which an error fails its job."""
    if fault := disk_fault(error):
        logger.error("Job %s failed: %s", job.id, fault.detail, exc_info=error)
        return fault.code, fault.detail
    if isinstance(error, SyntagmaError):
        return error.code, error.detail
    if isinstance(error, MemoryError):
        return "out_of_memory", "The machine ran out of memory. Use less data."
    logger.error("Job %s failed", job.id, exc_info=error)
    detail = f"{type(error).__name__}: {error}"[:500]
    return "internal_error", f"{detail} (the server's log has the traceback)"


def _succeed(backend: Backend, job: Job, commit: Commit) -> None:
    with backend.database.write_registry() as connection:
        if update_job(connection, job, progress=1.0):
            finish_job(connection, job, JobStatus.SUCCEEDED, result=commit(connection))


def _outlasting_outages(work: Callable[[], Value]) -> Value:
    """An outage is not the job's fault. Its time cap, or cancelling it, ends the wait."""
    while True:
        try:
            return work()
        except UnavailableError as error:
            if disk_fault(error):
                raise
            logger.warning("A job is waiting: %s", error.detail)
            time.sleep(_SECONDS_BETWEEN_RETRIES)


def _reporter(backend: Backend, job: Job) -> Progress:
    next_report = 0.0
    furthest = 0.0

    def report(share: float, step: str) -> None:
        nonlocal next_report, furthest
        furthest = min(max(furthest, float(share)), 0.99)
        if time.monotonic() >= next_report:
            with (
                suppress(UnavailableError, StorageFaultError),
                backend.database.write() as connection,
            ):
                update_job(connection, job, progress=round(furthest, 4), step=step)
            next_report = time.monotonic() + _SECONDS_BETWEEN_REPORTS

    return report


def _receive(orders: SimpleQueue[str]) -> None:
    for line in sys.stdin:
        orders.put(line)
    os._exit(1)  # the supervisor's end of the pipe closes however it dies


def _leave_sigterm_to_the_supervisor() -> None:
    """A service manager signals every process at once, and dying first would look like a crash."""
    signal.signal(signal.SIGTERM, lambda number, frame: None)  # children would inherit SIG_IGN
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGTERM})


def main() -> None:
    die_with_parent()
    _leave_sigterm_to_the_supervisor()
    replies = os.dup(sys.stdout.fileno())
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a library's chatter is not a reply
    orders = SimpleQueue[str]()
    threading.Thread(target=_receive, args=(orders,), daemon=True).start()
    backend = Backend.open(Settings())
    configure_logs(backend.settings.log_level)
    while True:
        job_id, attempt = orders.get().split()
        job = _outlasting_outages(partial(get_job, backend, job_id))
        if job.status == JobStatus.RUNNING and job.attempt == int(attempt):
            execute(backend.acting_as(job.created_by), job)
        os.write(replies, b".")


if __name__ == "__main__":
    try:
        main()
    except Exception:
        logger.exception("The job process failed")
        os._exit(1)  # an orderly exit would wait for standard input
