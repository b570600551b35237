"""The YAML or TOML fields at the top of a Markdown file, as metadata."""

import math
import re
import tomllib
from collections.abc import Iterator
from datetime import date, time
from typing import Any

import yaml

from syntagma.formats.documents.composer import tidied
from syntagma.formats.files.yaml_files import PlainLoader

_BLOCK = re.compile(r"\s*+(---|\+\+\+)[ \t]*\n(.*?\n)??(?:\1|\.\.\.)[ \t]*(?:\n|\Z)", re.DOTALL)
_FIRST_FIELD = re.compile(r"""(?:#.*\n|[ \t]*\n)*+(?:["']?[\w.-]+["']?[ \t]*[:=]|\[)""")

# Together, these keep the fields within what a document's metadata may hold.
_MAX_CHARS = 10_000
_MAX_DEPTH = 4
_MAX_NAME_CHARS = 60


class _UnusableError(ValueError):
    pass


def split_front_matter(text: str, warnings: list[str]) -> tuple[dict[str, Any], str]:
    """The fields, and the text after them. Fields that cannot be used stay in the text."""
    block = _BLOCK.match(text)
    if block is None or (block[2] and not _FIRST_FIELD.match(block[2])):
        return {}, text  # a horizontal rule also starts so
    source, body = block[2] or "", text[block.end() :]
    try:
        return _fields(source, is_toml=block[1] == "+++"), body
    except _UnusableError as error:
        cause = str(error)
    except (yaml.YAMLError, ValueError, RecursionError):
        cause = f"it is not valid {'TOML' if block[1] == '+++' else 'YAML'}"
    warnings.append(f"The front matter was read as text, because {cause}.")
    return {}, f"{source}\n{body}"


def _fields(source: str, *, is_toml: bool) -> dict[str, Any]:
    if len(source) > _MAX_CHARS:
        raise _UnusableError(f"it has over {_MAX_CHARS:,} characters")
    parsed = tomllib.loads(source) if is_toml else yaml.load(source, PlainLoader)
    # An alias can repeat a value without limit, so the result is measured as it is made.
    fields = _plain(parsed or {}, 0, iter(range(_MAX_CHARS)))
    if not isinstance(fields, dict):
        raise _UnusableError("it is not a list of named fields")
    return fields


def _plain(value: Any, depth: int, budget: Iterator[int]) -> Any:
    size = len(value) if isinstance(value, str | dict | list) else len(str(value))
    if any(next(budget, None) is None for _ in range(size)):
        raise _UnusableError(f"it has over {_MAX_CHARS:,} characters")
    if isinstance(value, dict | list) and depth == _MAX_DEPTH:
        raise _UnusableError(f"it is nested more than {_MAX_DEPTH} deep")
    match value:
        case dict():
            return {_name(key, budget): _plain(v, depth + 1, budget) for key, v in value.items()}
        case list():
            return [_plain(item, depth + 1, budget) for item in value]
        case str():
            return tidied(value)
        case date() | time():
            return value.isoformat()
        case int() | float() if not (abs(value) < 2**63 and math.isfinite(value)):
            return str(value)
    return value


def _name(key: object, budget: Iterator[int]) -> str:
    name: str = _plain(str(key), 0, budget)
    if len(name) > _MAX_NAME_CHARS:
        raise _UnusableError(f"a field's name has over {_MAX_NAME_CHARS} characters")
    return name
