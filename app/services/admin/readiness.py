"""Whether this process could answer a request now."""

from concurrent.futures import Future
from threading import Lock, Thread

from sqlalchemy import select

from app.services.backend import Backend
from app.storage.tables.keys import api_keys
from app.storage.tables.registry import aliases, models, versions
from syntagma.core.errors import UnavailableError

_READ_BY_EVERY_OPERATION = (api_keys, models, aliases, versions)
_NO_FILE = "0" * 64


class Readiness:
    """Checks on a thread of its own, so that it never queues behind requests."""

    def __init__(self, backend: Backend) -> None:
        self._backend = backend
        self._lock = Lock()
        self._latest: Future[None] | None = None
        self._awaited = ("database", "database_unavailable")

    def check(self) -> Future[None]:
        """Start a check, or join the one under way: threads must not pile up in an outage."""
        with self._lock:
            if self._latest is None or self._latest.done():
                self._latest = Future()
                self._latest.set_running_or_notify_cancel()  # one caller cannot cancel it for all
                Thread(target=self._run, args=(self._latest,), daemon=True).start()
            return self._latest

    def overdue(self) -> UnavailableError:
        """Names what the check is still waiting for."""
        part, code = self._awaited
        return UnavailableError(f"The {part} is not answering. Try again shortly.", code=code)

    def _run(self, outcome: Future[None]) -> None:
        try:
            self._awaited = ("database", "database_unavailable")
            with self._backend.database.read() as connection:
                # `SELECT 1` would pass while a table is locked, forbidden or gone.
                for table in _READ_BY_EVERY_OPERATION:
                    connection.execute(select(1).select_from(table).limit(1)).all()
            self._awaited = ("artifact store", "storage_unavailable")
            self._backend.artifacts.has(_NO_FILE)
        except Exception as error:
            outcome.set_exception(error)
        else:
            outcome.set_result(None)
