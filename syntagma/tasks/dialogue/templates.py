"""Replies with `{name}` in them. Names are only looked up, and what is put in is not read again."""

import re
from collections.abc import Collection, Mapping
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, StringConstraints

_PLACEHOLDER = re.compile(r"\{(\w[\w -]{0,63})\}")


class FilePart(BaseModel):
    """A part of a user's file, in which a misspelt key is an error."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True
    )


def as_list(given: Any) -> Any:
    if given is None:
        return []
    return given if isinstance(given, list | tuple) else [given]


Line = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=2000)]
Phrase = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200)]
Lines = Annotated[list[Line], BeforeValidator(as_list), Field(max_length=50)]
Phrases = Annotated[list[Phrase], BeforeValidator(as_list), Field(max_length=500)]


def fill(template: str, values: Mapping[str, str]) -> str:
    return _PLACEHOLDER.sub(lambda name: values.get(name[1], ""), template)


def check_template(template: str, names: Collection[str]) -> None:
    """For a validator: raises ValueError if the template names anything else."""
    names_used = _PLACEHOLDER.findall(template)
    if len(names_used) > 50:
        raise ValueError("a reply may have up to 50 placeholders")
    for name in names_used:
        if name not in names:
            choices = ", ".join(f"{{{own}}}" for own in names) or "none"
            raise ValueError(f"{template[:60]!r} has {{{name}}}; the choices here are {choices}")
