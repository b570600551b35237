"""Users' YAML and JSON files of rules and definitions, read as plain data and then validated."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import BaseModel, ValidationError

from syntagma.core.errors import InvalidInputError, TooLargeError
from syntagma.core.validation import check_values, describe_faults
from syntagma.core.work import checked
from syntagma.formats.files.decoding import open_text

MAX_FILE_BYTES = 10_000_000

_MAX_DEPTH = 40
_MAX_REPEATED_CHARS = 1_000_000  # that aliases add to a file
_CONSTANTS = {"true": True, "false": False, "null": None, "~": None, "": None}
_MERGE_KEY = "<<"
_FAST_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)

Schema = TypeVar("Schema", bound=BaseModel)


def plain_scalar(text: str) -> Any:
    """The value of an unquoted scalar. `no`, `1.10` and `007` stay as they are written."""
    if text[:1].isdigit() or text[:1] == "-":
        for number in (int, float):
            with suppress(ValueError):
                if str(number(text)) == text and text != "-inf":
                    return number(text)
    return _CONSTANTS.get(text.lower(), text)


class PlainLoader(yaml.BaseLoader):
    """Builds only lists, mappings and scalars."""

    def construct_scalar(self, node: Any) -> Any:
        text = super().construct_scalar(node)
        return text if node.style else plain_scalar(text)


def read_source(path: Path, max_bytes: int = MAX_FILE_BYTES) -> tuple[str, tuple[str, ...]]:
    """A small file's whole text, however it was saved, and any warnings about its encoding."""
    try:
        with open_text(path, max_bytes=max_bytes) as file:
            return "".join(file.chunks()), tuple(file.warnings)
    except TooLargeError:
        raise TooLargeError(f"file: it may have up to {max_bytes:,} bytes.") from None


def parse_as(schema: type[Schema], source: str) -> Schema:
    """An error names the line, or the field, that is at fault."""
    fields = parse_yaml(source)
    if not isinstance(fields, dict):
        names = ", ".join(schema.model_fields)
        raise InvalidInputError(f"file: it must be a YAML mapping, with fields from: {names}.")
    try:
        return schema.model_validate(fields)
    except ValidationError as error:
        raise InvalidInputError(describe_faults(error.errors(), ("file",))) from None


def parse_yaml(source: str) -> Any:
    """Lists, scalars, and mappings whose keys are strings. Tags are ignored, so nothing runs."""
    try:
        value = _parse(source)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        raise _fault(mark, f"it is not valid YAML: {error.problem}") from None
    except yaml.YAMLError as error:
        cause = str(error).partition("\n")[0]
        raise InvalidInputError(f"file: it is not valid YAML: {cause}.") from None
    check_values(value, ("file",), ())
    return value


def _parse(source: str) -> Any:
    if source.lstrip()[:1] in ("{", "["):  # JSON's tabs and surrogate pairs are not valid YAML
        with suppress(ValueError, RecursionError):
            return json.loads(source, object_pairs_hook=_without_repeats)
    events = checked(yaml.parse(source, _FAST_LOADER))
    builder = _Builder(events)
    documents = [
        builder.value(next(events), 0)
        for event in events
        if isinstance(event, yaml.DocumentStartEvent)
    ]
    filled = [document for document in documents if document is not None]
    if len(filled) > 1:
        raise InvalidInputError("file: it holds several YAML documents. Remove the `---` lines.")
    return filled[0] if filled else None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        raise ValueError("A key is repeated.")  # read as YAML, the error will give its line
    return fields


@dataclass
class _Builder:
    """Builds from the parser's events, so that depth and size are checked as they grow."""

    events: Iterator[Any]
    anchors: dict[str, tuple[Any, int]] = field(default_factory=dict)  # each with its size
    size: int = 0
    repeated: int = 0

    def value(self, event: Any, depth: int) -> Any:
        if depth > _MAX_DEPTH:
            raise _fault(event.start_mark, f"it is nested more than {_MAX_DEPTH} levels deep")
        if isinstance(event, yaml.AliasEvent):
            return self._alias(event)
        before = self.size
        self.size += 1
        if isinstance(event, yaml.ScalarEvent):
            self.size += len(event.value)
            value = event.value if event.style else plain_scalar(event.value)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = [self.value(item, depth + 1) for item in self._children()]
        else:
            value = self._mapping(depth + 1)
        if event.anchor:
            self.anchors[event.anchor] = value, self.size - before
        return value

    def _children(self) -> Iterator[Any]:
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            yield event

    def _mapping(self, depth: int) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        for key in self._children():
            if not isinstance(key, yaml.ScalarEvent):
                raise _fault(key.start_mark, "a key must be text. Quote text that has `{` or `[`")
            if key.value in fields:
                raise _fault(key.start_mark, f"the key {key.value[:60]!r} is repeated")
            self.size += len(key.value)
            fields[key.value] = self.value(next(self.events), depth)
        return _merged(fields) if _MERGE_KEY in fields else fields

    def _alias(self, event: Any) -> Any:
        if event.anchor not in self.anchors:
            cause = f"*{event.anchor[:60]} names no anchor. Quote text that starts with `*`"
            raise _fault(event.start_mark, cause)
        value, size = self.anchors[event.anchor]
        self.size += size
        self.repeated += size
        if self.repeated > _MAX_REPEATED_CHARS:
            cause = f"its aliases repeat more than {_MAX_REPEATED_CHARS:,} characters"
            raise _fault(event.start_mark, cause)
        return value


def _merged(fields: dict[str, Any]) -> dict[str, Any]:
    """A mapping's own fields come before those of the mappings after `<<`, and these in order."""
    given = fields[_MERGE_KEY]
    bases = given if isinstance(given, list) else [given]
    if not all(isinstance(base, dict) for base in bases):
        return fields
    del fields[_MERGE_KEY]
    return {key: value for base in (*reversed(bases), fields) for key, value in base.items()}


def _fault(mark: Any, cause: str) -> InvalidInputError:
    return InvalidInputError(f"file: at line {mark.line + 1}, {cause}.")
