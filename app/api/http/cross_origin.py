"""Lets web pages of the origins in SYNTAGMA_CORS_ORIGINS call the API and read its replies."""

from collections.abc import Collection

from starlette.datastructures import Headers
from starlette.middleware.cors import CORSMiddleware
from starlette.responses import Response
from starlette.types import ASGIApp, Receive, Scope, Send

from app.api.http.problems import problem_response
from app.settings import ANY_ORIGIN

_READABLE_HEADERS = ("Retry-After", "Syntagma-Model", "X-Request-ID", "Content-Disposition")


class CrossOrigin:
    """Add it last, so that it also marks the replies that other middleware makes for errors."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._configured: ASGIApp | None = None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        if self._configured is None:  # the settings are read only when the application starts
            origins = scope["state"]["backend"].settings.allowed_origins()
            self._configured = _Cors(self._app, origins) if origins else self._app
        return await self._configured(scope, receive, send)


class _Cors(CORSMiddleware):
    """A preflight is answered without a key, because browsers send none with it."""

    def __init__(self, app: ASGIApp, origins: Collection[str]) -> None:
        super().__init__(
            app,
            allow_origins=origins,
            allow_methods=["*"],
            allow_headers=["*"],
            allow_private_network=ANY_ORIGIN not in origins,
            expose_headers=_READABLE_HEADERS,
        )

    def preflight_response(self, request_headers: Headers) -> Response:
        response = super().preflight_response(request_headers)
        if response.status_code == 200:
            return response
        detail = f"{bytes(response.body).decode()}. SYNTAGMA_CORS_ORIGINS names who may call."
        return problem_response(403, "foreign_origin", detail, {"Vary": response.headers["vary"]})
