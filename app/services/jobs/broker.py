"""Jobs on other machines, through Celery.

A message only says "look at this job". The job table stays the truth, so a message that is lost is
simply sent again, and one that arrives twice does nothing.
"""

import logging
import time
from queue import SimpleQueue
from threading import Event
from typing import Any

from app.errors import InvalidInputError, UnavailableError
from app.services.backend import Backend
from app.services.jobs.process import WorkerProcess
from app.services.jobs.queue import get_job
from app.services.jobs.supervisor import attempt, recover_abandoned_jobs
from app.settings import Settings
from app.storage.jobs import queued_jobs

logger = logging.getLogger(__name__)

_QUEUE = "syntagma"
_TASK = "syntagma.run_job"
_RESEND_SECONDS = 10
_ANNOUNCED_JOBS = 200


class Announcer:
    """The server's side: tells the workers of the jobs at the head of the queue."""

    def __init__(self, backend: Backend) -> None:
        self._backend = backend
        self._celery = _celery(backend.settings)
        self._broker_errors = self._celery.connection_for_write().connection_errors
        self._sent: set[tuple[str, int]] = set()
        self._next_check = 0.0

    def step(self) -> None:
        from kombu.exceptions import OperationalError

        recover_abandoned_jobs(self._backend)
        with self._backend.database.read() as connection:
            queued = [(job.id, job.attempt) for job in queued_jobs(connection, _ANNOUNCED_JOBS)]
        # Announcing again only into an empty queue keeps it from growing while workers are away.
        try:
            if queued and time.monotonic() > self._next_check:
                self._next_check = time.monotonic() + _RESEND_SECONDS
                if self._waiting_messages() == 0:
                    self._sent.clear()
            self._sent.intersection_update(queued)
            for job in queued:
                if job not in self._sent:
                    self._celery.send_task(_TASK, [job[0]], retry=False)
                    self._sent.add(job)
        except (OperationalError, *self._broker_errors):
            logger.warning("The broker is not answering; jobs stay queued")

    def _waiting_messages(self) -> int:
        with self._celery.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
            return int(connection.default_channel.queue_declare(_QUEUE).message_count)

    def close(self) -> None:
        self._celery.close()


def run_worker(backend: Backend) -> None:
    """Work until told to stop. A job that is running then is stopped and queued again."""
    celery = _celery(backend.settings)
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
        finally:
            processes.put(process)

    celery.task(run_job, name=_TASK)
    worker_shutting_down.connect(lambda **details: stopping.set(), weak=False)
    celery.Worker(
        pool="threads",
        concurrency=slots,
        quiet=True,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    ).start()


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
    celery = Celery("syntagma", broker=settings.broker_url, set_as_current=False)
    celery.conf.update(
        task_default_queue=_QUEUE,
        task_ignore_result=True,
        task_acks_late=True,  # with the next line: a busy worker takes no message from an idle one
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
        worker_redirect_stdouts=False,
        broker_connection_max_retries=None,
        broker_transport_options={"socket_connect_timeout": 5},
    )
    return celery
