"""Logs as JSON lines. They hold no user's text and no key."""

import logging
import traceback
from contextvars import ContextVar
from datetime import UTC, datetime
from typing import Any

import orjson

from app.storage.disk_faults import causes
from syntagma.core.errors import StorageFaultError

request_id = ContextVar[str | None]("request_id", default=None)

_CODES = ("errno", "sqlstate", "sqlite_errorname")


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry: dict[str, Any] = {
            "time": datetime.fromtimestamp(record.created, UTC),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": record.getMessage().strip(),
            **getattr(record, "fields", {}),
        }
        if current := request_id.get():
            entry["request_id"] = current
        if record.exc_info and record.exc_info[1]:
            entry["errors"] = [_describe(cause) for cause in causes(record.exc_info[1])][:5]
        return orjson.dumps(entry, default=str).decode()


def configure_logs(level: str) -> None:
    """Send this service's and uvicorn's logs to standard error."""
    handler = logging.StreamHandler()
    handler.setFormatter(JsonFormatter())
    for name in ("app", "uvicorn", "celery"):
        logger = logging.getLogger(name)
        logger.handlers = [handler]
        logger.propagate = False
        logger.setLevel(level.upper())
    # Its lines hold whole URLs, and so document ids. `Observation` logs routes instead.
    logging.getLogger("uvicorn.access").disabled = True


def log_fault(logger: logging.Logger, fault: StorageFaultError) -> None:
    fields = {"code": fault.code, **_codes(fault.__cause__), **_codes(fault)}
    logger.error("%s: %s", fault.code, fault.detail, extra={"fields": fields})


def _codes(error: BaseException | None) -> dict[str, Any]:
    error = getattr(error, "orig", error)  # SQLAlchemy wraps the driver's error
    return {name: code for name in _CODES if (code := getattr(error, name, None))}


def _describe(error: BaseException) -> dict[str, Any]:
    """Types, codes and places only: an exception's message may quote the text that it failed on."""
    frames = traceback.extract_tb(error.__traceback__)
    stack = [f"{frame.filename}:{frame.lineno} {frame.name}" for frame in frames]
    return {"type": type(error).__name__, **_codes(error), "stack": stack}
