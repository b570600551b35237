"""Tidies FastAPI's OpenAPI document for client generators."""

from typing import Any

from fastapi import FastAPI

from app.api.http.problems import PROBLEM_TYPE
from app.api.http.routing import SECURITY_SCHEME

_PROBLEM = {PROBLEM_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}}


def describe_api(app: FastAPI) -> dict[str, Any]:
    if app.openapi_schema is None:
        document = FastAPI.openapi(app)
        for path in document["paths"].values():
            for operation in path.values():
                for status, response in operation["responses"].items():
                    if int(status) >= 400:
                        response["content"] = _PROBLEM
        document["components"]["securitySchemes"] = {
            SECURITY_SCHEME: {"type": "http", "scheme": "bearer"}
        }
        app.openapi_schema = document
    return app.openapi_schema
