"""Building blocks of request and reply bodies."""

from typing import Any

from pydantic import BaseModel, ConfigDict, Field

from syntagma.core.requests import Items as Items
from syntagma.core.requests import Request as Request


class Reply(BaseModel):
    # One that shows a whole dataclass inherits its fields, and repeats only those it describes.
    model_config = ConfigDict(from_attributes=True)


class Page(Reply):
    """Subclasses add `items`."""

    next_cursor: str | None = Field(description="Pass as `cursor` for more; null at the end.")


def example(**body: Any) -> ConfigDict:
    """A request's `model_config`, with a body that works on a new installation."""
    return ConfigDict(json_schema_extra={"examples": [body]})
