"""Building blocks of request and reply bodies."""

from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, ConfigDict, Field


def _refuse_nul(text: str) -> str:
    if "\0" in text:
        raise ValueError("contains a NUL character (\\u0000), which cannot be stored; remove it")
    return text


StoredText = Annotated[str, AfterValidator(_refuse_nul)]
"""A string that reaches the database. Postgres cannot hold NUL, so neither database takes it."""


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
