"""Reads request bodies within their limits."""

import asyncio
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from fastapi import HTTPException, Request
from starlette.datastructures import FormData, UploadFile
from starlette.requests import ClientDisconnect
from starlette.types import Message

from app.services.operations.running import check_count
from app.settings import Settings
from syntagma.catalog import OPERATIONS
from syntagma.core.errors import InvalidInputError
from syntagma.core.validation import field_path, parse_json

# These fields are analysed and never stored, so any character may be in them.
_ANALYSED_FIELDS = frozenset({"texts", "sentences", "pairs", "queries"})
_BATCH_FIELDS = _ANALYSED_FIELDS | {operation.input_field for operation in OPERATIONS.values()}
_MAX_FIELDS = 100
_LARGE_BYTES = 2**18

Value = TypeVar("Value")


async def off_the_loop_if_large(work: Callable[[], Value], body: bytes) -> Value:
    """Checking the million words that a body may hold would keep every other request waiting."""
    return await asyncio.to_thread(work) if len(body) > _LARGE_BYTES else work()


class LimitedRequest(Request):
    """Refuses a body as soon as it is known to be too large, whether or not it says its length.

    It raises HTTPException, the only type that FastAPI lets out of its form parser unchanged.
    """

    def __init__(self, request: Request, settings: Settings, *, is_upload: bool) -> None:
        super().__init__(request.scope, self._receive_within_limits)
        self._settings = settings
        self._receive_any = request.receive
        self._setting = "MAX_UPLOAD_BYTES" if is_upload else "MAX_BODY_BYTES"
        self._limit = settings.max_upload_bytes if is_upload else settings.max_body_bytes
        self._patience = settings.request_max_seconds
        self._received = 0
        declared = request.headers.get("content-length", "")
        if declared.isdecimal():
            self._check(int(declared))

    async def read_json(self) -> None:
        """Parse ahead of FastAPI, which would hide the cause of a fault behind a 400."""
        try:
            body = await self.body()
        except ClientDisconnect:
            raise InvalidInputError("body: the connection closed before it ended.") from None
        if not body:
            return
        if "json" not in self.headers.get("content-type", "").partition(";")[0].lower():
            raise InvalidInputError(
                "body: send JSON, with the header Content-Type: application/json.",
                code="invalid_json",
            )
        own_fields: frozenset[str] = getattr(self.scope["route"], "analysed_fields", frozenset())
        parse = partial(parse_json, body, _ANALYSED_FIELDS | own_fields)
        self._json = await off_the_loop_if_large(parse, body)
        if isinstance(self._json, dict):
            # Before validation, which would spend the event loop's time on every one of them.
            if len(self._json) > _MAX_FIELDS:
                raise InvalidInputError(f"body: it has over {_MAX_FIELDS} fields; no request does.")
            for field in (_BATCH_FIELDS | own_fields) & self._json.keys():
                if isinstance(self._json[field], list):
                    check_count(self._settings, len(self._json[field]), field)

    async def form(self, **limits: Any) -> FormData:  # type: ignore[override]
        """Refuse a repeated file, of which FastAPI would silently keep only the last."""
        form = await super().form(**limits)
        for name, part in form.multi_items():
            if isinstance(part, UploadFile) and (count := len(form.getlist(name))) > 1:
                await form.close()
                raise HTTPException(
                    400,
                    f"it has {count} parts named `{field_path([name])}`, and an upload takes one. "
                    "Send each in a request of its own, or put them in one zip archive.",
                )
        return form

    async def _receive_within_limits(self) -> Message:
        try:
            async with asyncio.timeout(self._patience):
                message = await self._receive_any()
        except TimeoutError:
            detail = f"no more of it came for {self._patience:g} seconds."
            raise HTTPException(400, detail) from None
        self._received += len(message.get("body", b""))
        self._check(self._received)
        return message

    def _check(self, size: int) -> None:
        if size > self._limit:
            raise HTTPException(
                413,
                f"body: it is larger than the limit of {self._limit:,} bytes "
                f"(SYNTAGMA_{self._setting}). Send less at a time.",
            )
