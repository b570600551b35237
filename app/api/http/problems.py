"""Every error as an RFC 9457 problem document."""

import logging
from collections.abc import Mapping
from http import HTTPStatus

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, Field
from starlette.exceptions import HTTPException

from app.logs import log_fault
from app.storage.disk_faults import disk_fault
from syntagma.core.errors import StorageFaultError, SyntagmaError
from syntagma.core.validation import describe_faults

PROBLEM_TYPE = "application/problem+json"

logger = logging.getLogger(__name__)


class Problem(BaseModel):
    type: str = "about:blank"
    title: str
    status: int
    code: str = Field(description="Stable, for programs to branch on.")
    detail: str = Field(description="The field, its fault and the fix, for people.")


def problem_response(
    status: int, code: str, detail: str, headers: Mapping[str, str] | None = None
) -> Response:
    problem = Problem(title=HTTPStatus(status).phrase, status=status, code=code, detail=detail)
    return Response(problem.model_dump_json(), status, headers, PROBLEM_TYPE)


def error_response(error: SyntagmaError, status: int | None = None) -> Response:
    """The reply for an error. Those that an operator must mend are logged too."""
    if isinstance(error, StorageFaultError):
        log_fault(logger, error)
    elif error.status == 500:
        logger.error("%s: %s", error.code, error.detail)
    headers = {"WWW-Authenticate": "Bearer"} if error.status == 401 else {}
    if error.retry_after is not None:
        headers["Retry-After"] = str(error.retry_after)
    return problem_response(status or error.status, error.code, error.detail, headers)


def handle_problems(app: FastAPI) -> None:
    @app.exception_handler(SyntagmaError)
    async def known(request: Request, error: SyntagmaError) -> Response:
        return error_response(disk_fault(error) or error)

    @app.exception_handler(RequestValidationError)
    async def invalid(request: Request, error: RequestValidationError) -> Response:
        # The first part of a location only says "body" or "query".
        faults = [{**fault, "loc": fault["loc"][1:]} for fault in error.errors()]
        return problem_response(422, "invalid_request", describe_faults(faults))

    @app.exception_handler(HTTPException)
    async def refused(request: Request, error: HTTPException) -> Response:
        if fault := disk_fault(error):  # FastAPI calls a failure to spool an upload a 400
            return error_response(fault)
        match error.status_code:
            case 400:  # a body that stalled, or a form that cannot be parsed
                return problem_response(422, "invalid_request", f"body: {error.detail}")
            case 404:
                return problem_response(404, "route_not_found", "No such route. /docs lists them.")
            case 405:
                detail = f"This route does not take {request.method}. /docs lists its methods."
                return problem_response(405, "method_not_allowed", detail, error.headers)
        code = "too_large" if error.status_code == 413 else "refused"
        return problem_response(error.status_code, code, error.detail, error.headers)
