"""Serves the playground and /docs from the package's own files."""

import mimetypes
from pathlib import Path
from typing import Any

from fastapi import FastAPI, Response
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles

_FILES = Path(__file__).parents[2] / "web"
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
        "require-trusted-types-for 'script'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",  # so that an upgrade never mixes old and new modules
}


class _Assets(StaticFiles):
    def file_response(self, *arguments: Any, **options: Any) -> Response:
        response = super().file_response(*arguments, **options)
        response.headers.update(_HEADERS)
        return response


def add_playground(app: FastAPI) -> None:
    """The files are public. Whatever they show comes through the API, under its access rules."""
    mimetypes.add_type("text/javascript", ".js")  # Windows may have it as text/plain

    @app.get("/", include_in_schema=False)
    @app.get("/docs", include_in_schema=False)
    async def playground() -> Response:
        return FileResponse(_FILES / "index.html", headers=_HEADERS)

    app.mount("/static", _Assets(directory=_FILES), name="static")
