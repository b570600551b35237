"""Inputs that have several fields, such as a pair of texts, or a question and its context."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, get_type_hints

from pydantic import BaseModel, ValidationError, create_model

from syntagma.core.errors import InvalidInputError
from syntagma.core.validation import Request, describe_faults, parse_json


@dataclass(frozen=True)
class Records:
    """Declared once as a named tuple, a record is an object in JSON and a line in a file."""

    field: str  # of the request that lists them
    type: Any  # a NamedTuple class

    @cached_property
    def schema(self) -> "type[BaseModel]":
        fields: dict[str, Any] = {
            name: (annotation, self.type._field_defaults.get(name, ...))
            for name, annotation in get_type_hints(self.type, include_extras=True).items()
        }
        # A named tuple without a docstring is given its signature as one.
        is_documented = not self.type.__doc__.startswith(f"{self.type.__name__}(")
        return create_model(
            self.type.__name__,
            __base__=Request,
            __doc__=self.type.__doc__ if is_documented else None,
            **fields,
        )

    def named(self, values: Any) -> Any:
        """Name the values of a list or tuple, in order. Anything else is left to the schema."""
        if not isinstance(values, list | tuple):
            return values
        names = self.type._fields
        if not len(names) - len(self.type._field_defaults) <= len(values) <= len(names):
            raise InvalidInputError(
                f"Each of the {self.field} has {len(names)} fields ({', '.join(names)}), "
                f"not {len(values)}. In a file, put tabs between them."
            )
        return dict(zip(names, values, strict=False))

    def read(self, line: str) -> Any:
        """A line is the fields with tabs between them, or a JSON object."""
        is_object = line.startswith("{") and "\t" not in line
        values = parse_json(line.encode()) if is_object else self.named(line.split("\t"))
        try:
            return self.type(**vars(self.schema.model_validate(values)))
        except ValidationError as error:
            raise InvalidInputError(describe_faults(error.errors())) from None


class TextPair(NamedTuple):
    a: str
    b: str


PAIRS = Records("pairs", TextPair)
