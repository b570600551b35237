"""Users' regular expressions. Pydantic brings Rust's engine, which never backtracks."""

import re
from collections.abc import Callable

from pydantic_core import SchemaError, SchemaValidator, core_schema

from syntagma.core.work import checkpoint

MAX_REGEX_CHARS = 200
MAX_REGEXES = 50

_REGEXES_A_CHECK = 10
_NAMED_GROUP = re.compile(r"\(\?P?<[^>]*>")


class Regexes:
    """Those of one set of patterns. A fault is a ValueError."""

    def __init__(self) -> None:
        self._compiled: dict[str, Callable[[str], bool]] = {}

    def add(self, expression: str, *, ignore_case: bool = False) -> Callable[[str], bool]:
        """Return a test of whether a whole string fits the expression."""
        grouped = f"(?{'i' if ignore_case else ''}:{expression})"
        if grouped not in self._compiled:
            if len(expression) > MAX_REGEX_CHARS or len(self._compiled) == MAX_REGEXES:
                raise ValueError(
                    f"there may be {MAX_REGEXES} regular expressions, "
                    f"each of up to {MAX_REGEX_CHARS} characters"
                )
            self._compiled[grouped] = _compile(grouped)
            if len(self._compiled) % _REGEXES_A_CHECK == 0:
                self.check_size()
        return self._compiled[grouped]

    def check_size(self) -> None:
        """The engine allows one expression 10 MB. Joining them applies that to all together."""
        if len(self._compiled) > 1:
            _compile(_NAMED_GROUP.sub("(", "".join(self._compiled)))  # names may not repeat


def _compile(expression: str) -> Callable[[str], bool]:
    checkpoint()
    try:
        schema = core_schema.str_schema(pattern=f"^{expression}$", regex_engine="rust-regex")
        return SchemaValidator(schema).isinstance_python
    except SchemaError as error:
        cause = str(error).rpartition("\n")[2].rpartition(": ")[2].rstrip(".")
    if "size limit" in cause:
        raise ValueError(
            "the regular expressions compile to more than the limit of 10 MB. "
            r"Write `+` for a large count, or `[A-Za-z0-9]` for `\w`"
        )
    raise ValueError(f"the regular expression cannot be used: {cause}")
