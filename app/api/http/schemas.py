"""Building blocks of request and reply bodies."""

from typing import Any

from pydantic import BaseModel, ConfigDict, Field

from syntagma.core.requests import Items as Items


class Request(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class Reply(BaseModel):
    model_config = ConfigDict(from_attributes=True)


class Page(Reply):
    """Subclasses add `items`."""

    next_cursor: str | None = Field(description="Pass as `cursor` for more; null at the end.")


def example(**body: Any) -> ConfigDict:
    """A request's `model_config`, with a body that works on a new installation."""
    return ConfigDict(json_schema_extra={"examples": [body]})
