"""Jobs on other machines, through Celery.

A message only says "look at this job". The job table stays the truth, so a message that is lost is
simply sent again, and one that arrives twice does nothing.
"""

import logging
import os
import signal
import time
from concurrent.futures import Future
from datetime import datetime
from queue import SimpleQueue
from threading import Event, Thread
from typing import Any

from app.logs import log_fault
from app.services.backend import Backend
from app.services.jobs.queue import get_job
from app.services.workers.broker_access import broker_fault, verified_url
from app.services.workers.process import WorkerProcess
from app.services.workers.supervisor import attempt, recover_abandoned_jobs
from app.settings import Settings
from app.storage.jobs import queued_jobs
from syntagma.core.errors import InvalidInputError, StorageFaultError, UnavailableError

logger = logging.getLogger(__name__)

_QUEUE = "syntagma"
_TASK = "syntagma.run_job"
_RESEND_SECONDS = 10
_ANNOUNCED_JOBS = 200
_SILENCE_SECONDS = 3  # a worker's wait for a message is answered every second
_ACCESS_CHECK_SECONDS = 5


class Announcer:
    """The server's side: tells the workers of the jobs at the head of the queue."""

    def __init__(self, backend: Backend) -> None:
        self._backend = backend
        self._celery = _celery(backend.settings)
        self._broker_errors = _broker_errors(self._celery)
        self._sent: set[tuple[str, datetime | None]] = set()
        self._is_silent = False
        self._has_answered = False  # until it has, ask even with no job, to show a wrong URL early
        self._next_check = 0.0

    def step(self) -> None:
        recover_abandoned_jobs(self._backend)
        with self._backend.database.read() as connection:
            waiting = queued_jobs(connection, _ANNOUNCED_JOBS)
        queued = [(job.id, job.started_at) for job in waiting]
        # Announcing again only into an empty queue keeps it from growing while workers are away.
        try:
            if (queued or not self._has_answered) and time.monotonic() > self._next_check:
                self._next_check = time.monotonic() + _RESEND_SECONDS
                if _waiting_messages(self._celery) == 0:
                    self._sent.clear()
                self._has_answered, self._is_silent = True, False
            self._sent.intersection_update(queued)
            for job in queued:
                if job not in self._sent:
                    self._celery.send_task(_TASK, [job[0]], retry=False)
                    self._sent.add(job)
        except self._broker_errors as error:
            self._next_check = 0.0  # the check fails sooner than a message does
            if fault := broker_fault(error):
                raise fault from error
            if not self._is_silent:
                logger.warning("The broker is not answering; jobs stay queued")
            self._is_silent = True

    def close(self) -> None:
        self._celery.close()


def run_worker(backend: Backend) -> None:
    """Work until told to stop. A job that is running then is stopped and queued again.

    A broker that refuses this worker stops it too, where Celery would try again for ever.
    """
    celery = _celery(backend.settings)
    if fault := _refusal(celery):
        raise fault
    from celery.signals import worker_shutting_down

    stopping = Event()
    slots = max(backend.settings.job_slots, 1)
    processes = SimpleQueue[WorkerProcess]()
    for _ in range(slots):
        processes.put(WorkerProcess(backend.settings))

    def run_job(job_id: str) -> None:
        process = processes.get()
        try:
            attempt(backend, get_job(backend, job_id), process, stopping)
        except UnavailableError:
            logger.warning("The database is not answering; job %s will be offered again", job_id)
        except StorageFaultError as fault:
            log_fault(logger, fault)
        finally:
            processes.put(process)

    celery.task(run_job, name=_TASK)
    worker_shutting_down.connect(lambda **details: stopping.set(), weak=False)
    refused = Future[StorageFaultError]()
    Thread(target=_stop_if_refused, args=(celery, stopping, refused), daemon=True).start()
    celery.Worker(
        pool="threads",
        concurrency=slots,
        quiet=True,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    ).start()
    if refused.done():
        raise refused.result()


def _stop_if_refused(celery: Any, stopping: Event, refused: Future[StorageFaultError]) -> None:
    while not stopping.wait(_ACCESS_CHECK_SECONDS):
        if fault := _refusal(celery):
            refused.set_result(fault)
            os.kill(os.getpid(), signal.SIGTERM)  # how Celery is asked to stop in order
            return


def _refusal(celery: Any) -> StorageFaultError | None:
    try:
        _waiting_messages(celery)
    except _broker_errors(celery) as error:
        return broker_fault(error)
    return None


def _waiting_messages(celery: Any) -> int:
    with celery.connection_for_write() as connection:
        connection.ensure_connection(max_retries=0)
        return int(connection.default_channel.queue_declare(_QUEUE).message_count)


def _broker_errors(celery: Any) -> tuple[type[Exception], ...]:
    from kombu.exceptions import OperationalError

    connection = celery.connection_for_write()
    return (OperationalError, *connection.connection_errors, *connection.channel_errors)


def _celery(settings: Settings) -> Any:
    if settings.broker_url is None:
        raise InvalidInputError("A worker needs SYNTAGMA_BROKER_URL, such as redis://HOST:6379/0.")
    try:
        from celery import Celery, signals
    except ImportError:
        raise InvalidInputError(
            "SYNTAGMA_BROKER_URL needs Celery. "
            "In the project's folder, run: pip install '.[cluster]'"
        ) from None
    signals.setup_logging.connect(lambda **details: None, weak=False)  # keep our JSON logs
    celery = Celery("syntagma", broker=verified_url(settings.broker_url), set_as_current=False)
    celery.conf.update(
        task_default_queue=_QUEUE,
        task_ignore_result=True,
        task_acks_late=True,  # with the next line: a busy worker takes no message from an idle one
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
        worker_redirect_stdouts=False,
        broker_connection_max_retries=None,
        broker_transport_options={
            "socket_connect_timeout": _SILENCE_SECONDS,
            "socket_timeout": _SILENCE_SECONDS,
            "health_check_interval": _SILENCE_SECONDS,  # a worker's wait ignores the timeout
            # An acknowledgement that failed in Redis would cost its worker a slot for good.
            # None is needed there, since a message that is lost is sent again.
            "ack_emulation": False,
        },
    )
    return celery
