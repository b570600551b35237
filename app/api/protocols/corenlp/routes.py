"""CoreNLP's server takes a text at `POST /`. OpenAPI leaves it out, as no JSON goes in."""

import base64
from collections.abc import Sequence
from contextlib import suppress
from email.message import Message
from urllib.parse import unquote_plus

from fastapi import Request, Response
from fastapi.responses import PlainTextResponse
from starlette.requests import ClientDisconnect

from app.api.http.bodies import LimitedRequest
from app.api.http.routing import ApiRoute, Handler, api_router
from app.api.operations.runner import Runner
from app.api.protocols.corenlp.annotation import ANNOTATE
from app.api.protocols.corenlp.properties import Pipeline, read_pipeline
from app.api.scheduling.spool import json_response
from app.services.admin.keys import Scope
from syntagma.core.errors import InvalidInputError
from syntagma.core.requests import Batch

_CHARSETS = {"utf8", "utf16", "utf16le", "utf16be", "iso88591", "latin1", "ascii", "usascii"}


class _Annotation(Batch, Pipeline):
    text: str

    def inputs(self) -> Sequence[str]:
        return [self.text]

    def input_field(self) -> str:
        return "body"


class _Route(ApiRoute):
    """These clients can send only a user and a password, so the password is taken as the key."""

    def get_route_handler(self) -> Handler:
        guarded = super().get_route_handler()

        async def handle(request: Request) -> Response:
            request.scope["headers"] = [
                (name, _as_bearer(value) if name == b"authorization" else value)
                for name, value in request.scope["headers"]
            ]
            return await guarded(Request(request.scope, request.receive))

        return handle


def _as_bearer(authorization: bytes) -> bytes:
    scheme, _, credentials = authorization.partition(b" ")
    if scheme.lower() == b"basic":
        with suppress(ValueError):
            return b"Bearer " + base64.b64decode(credentials).partition(b":")[2]
    return authorization


router = api_router("operations", scopes=(Scope.USE,), root="", route_class=_Route)


@router.post("/", include_in_schema=False)
async def corenlp(request: Request, runner: Runner) -> Response:
    pipeline = read_pipeline(request.query_params)
    settings = request.state.backend.settings
    try:
        body = await LimitedRequest(request, settings, is_upload=False).body()
    except ClientDisconnect:
        raise InvalidInputError("body: the connection closed before it ended.") from None
    annotation = _Annotation(
        text=_decoded(body, request.headers.get("content-type", "")),
        model=pipeline.chosen_models.get("tokenize"),
        **dict(pipeline),
    )
    return await runner.render(ANNOTATE, annotation, lambda own: json_response(own.results[0]))


@router.get("/ping", include_in_schema=False)
async def corenlp_ping() -> Response:
    return PlainTextResponse("pong\n")


def _decoded(body: bytes, content_type: str) -> str:
    header = Message()
    header["content-type"] = content_type
    charset = header.get_content_charset("utf-8")
    if "".join(filter(str.isalnum, charset)) not in _CHARSETS:
        raise InvalidInputError(f"body: the charset {charset[:40]!r} is not read. Send UTF-8.")
    try:
        text = body.decode(charset)
        # curl and wget call any body a form. One that really is encoded as a form has no spaces.
        is_form = header.get_content_type() == "application/x-www-form-urlencoded"
        return unquote_plus(text, charset, "strict") if is_form and " " not in text else text
    except (UnicodeDecodeError, LookupError):
        raise InvalidInputError(
            f"body: it is not valid {charset}. Send UTF-8, or name its charset in Content-Type.",
            code="invalid_text",
        ) from None
