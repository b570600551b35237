"""Gives each request an id, a log line and its place in the metrics."""

import logging
import random
import re
import time

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.api.http.problems import error_response, problem_response
from app.api.system.metrics import count_request
from app.logs import request_id
from app.storage.disk_faults import disk_fault

logger = logging.getLogger(__name__)

_SAFE_ID = re.compile(rb"[A-Za-z0-9._-]{1,64}")


class Observation:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        started = time.perf_counter()
        identity = _request_id(scope)
        request_id.set(identity)
        status = 0

        async def send_marked(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                message["headers"] = [*message["headers"], (b"x-request-id", identity.encode())]
            await send(message)

        try:
            await self._app(scope, receive, send_marked)
        except Exception as error:
            reply = _failure(error, identity)
            if not status:
                await reply(scope, receive, send_marked)
        finally:
            _record(scope, status, time.perf_counter() - started)


def _failure(error: Exception, identity: str) -> ASGIApp:
    logger.error("The request failed", exc_info=error)
    if fault := disk_fault(error):
        return error_response(fault)
    detail = f"The server failed. Its log has the cause under request {identity}."
    return problem_response(500, "internal_error", detail)


def _request_id(scope: Scope) -> str:
    for name, value in scope["headers"]:
        if name == b"x-request-id" and _SAFE_ID.fullmatch(value):
            return str(value.decode())
    return f"{random.getrandbits(64):016x}"


def _record(scope: Scope, status: int, seconds: float) -> None:
    # The route's name, not the path, which holds users' text and has no bound on its values.
    operation = getattr(scope.get("route"), "name", None) or "other"
    count_request(operation, status, seconds)
    if logger.isEnabledFor(logging.INFO):
        fields = {
            "operation": operation,
            "status": status,
            "milliseconds": round(seconds * 1000, 2),
            "key_name": scope.get("state", {}).get("actor"),
        }
        logger.info("request", extra={"fields": fields})
