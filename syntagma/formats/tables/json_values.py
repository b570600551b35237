"""Stream the items of a JSON or JSON Lines file, without holding the file in memory."""

import json
import re
from collections.abc import Iterator
from typing import Any

from syntagma.core.corpus import DatasetKind
from syntagma.core.errors import InvalidInputError, TooLargeError
from syntagma.core.kinds import KINDS
from syntagma.formats.files.decoding import MAX_LINE_CHARS, TextFile
from syntagma.formats.reading import Items, Reading, RowError, listed, shown
from syntagma.formats.tables.column_names import normal_name

# Not orjson, which cannot read part of a text, and rounds long ids to floats.
# pandas writes NaN for a missing value. Tabs and line breaks left raw in a string are harmless.
_DECODER = json.JSONDecoder(parse_constant=lambda _: None, strict=False)
_NOT_SPACE = re.compile(r"[^ \t\n]")
_LIST_OF_OBJECTS = re.compile(r"\[\s*\{")
_LIST_OF_EXAMPLES = re.compile(r'\[\s*(?:null\s*,\s*)*\[\s*"')  # each a text and its annotations
# An annotated row has lists of objects too: beside its text, or beside Label Studio's `data`.
_TEXT_PARTS = {"spans", "entities", "ents", "tokens", "options", "relations", "Comments"}
_TASK_PARTS = {"annotations", "completions", "predictions", "drafts"}
_LIST_OF_PARTS = re.compile(
    r'\[\s*\{[^{}\[]*"(?:start|start_offset|completed_by|was_cancelled|from_name)"\s*:'
    r'|\[\s*\{[^{}\[]*"result"\s*:\s*\['
)
_MARGIN = 1024  # more than any token but a string, so none is parsed when only half of it is read
_ADVICE = "Mend it, or set `format` if the file is something else."


def json_lines(text: TextFile, reading: Reading) -> Items:
    for number, line in text:
        if not line or line.isspace():
            continue
        try:
            value = json_line(line)
        except RowError as error:
            reading.reject(number, str(error))
        else:
            yield number, value


def json_line(line: str) -> Any:
    try:
        return _DECODER.decode(line)
    except (ValueError, RecursionError) as error:
        raise RowError(f"{_fault(error)} {_ADVICE}") from None


def json_items(text: TextFile, reading: Reading) -> Items:
    """The items of an array, of an object that wraps one, or of objects one after another."""
    scanner = _Scanner(text.blocks(), reading)
    if scanner.peek() == "[":
        yield from scanner.array()
        if scanner.peek():
            raise scanner.error("more follows the end of the array.")
    elif scanner.peek() == "{":
        yield from _outer_object(scanner, reading)
    while scanner.peek():
        yield scanner.line, scanner.value()


def _outer_object(scanner: "_Scanner", reading: Reading) -> Items:
    line, chosen = scanner.line, reading.options.json_key
    members: dict[str, Any] = {}
    source, is_row = None, False
    for key in scanner.object_keys():
        is_row |= normal_name(key) in KINDS[reading.kind].fields  # its lists are then not the rows
        is_row |= _is_part_of_row(key, members, scanner)
        is_examples = key == "annotations" and scanner.is_at(_LIST_OF_EXAMPLES)
        holds_rows = is_examples or (not is_row and scanner.is_at(_LIST_OF_OBJECTS))
        if key == chosen or (chosen is None and holds_rows):
            if source is not None:
                raise reading.error(
                    scanner.line,
                    f"both {shown(source)} and {shown(key)} hold rows. Set `json_key` to one.",
                )
            source = key
            # NER Annotator writes null for a text that was skipped.
            yield from (item for item in scanner.array() if item[1] or not is_examples)
        elif chosen and scanner.peek() == "[":
            members[key] = sum(1 for _ in scanner.array())  # passed over, and not held
        else:
            members[key] = scanner.value()
    if source is not None:
        if scanner.peek():
            raise scanner.error("more follows the object that holds the rows.")
        if members and not chosen:
            reading.warn(f"Read the rows under {shown(source)}, and not {listed(members)}.")
    elif chosen:
        raise InvalidInputError(
            f"`json_key` is {shown(chosen)}, but the file's keys are {listed(members)}."
        )
    elif is_row or scanner.peek():
        yield line, members
    else:
        yield from _by_column(members, reading) or [(line, members)]


def _is_part_of_row(key: str, earlier: dict[str, Any], scanner: "_Scanner") -> bool:
    has_text = isinstance(earlier.get("text"), str)
    may_be_part = has_text or key in {*_TEXT_PARTS, *_TASK_PARTS, "label", "result"}
    if may_be_part and scanner.is_at(_LIST_OF_PARTS):
        return True
    is_task = key in _TASK_PARTS and isinstance(earlier.get("data"), dict)
    return is_task or (has_text and key in _TEXT_PARTS)


def _by_column(members: dict[str, Any], reading: Reading) -> list[tuple[int | str, Any]]:
    """The rows of an object that has a list or mapping for each column, as pandas writes."""
    columns = list(members.values())
    if reading.kind is DatasetKind.TAGGED or not all(isinstance(c, list | dict) for c in columns):
        return []
    cells = {k: c if isinstance(c, dict) else dict(enumerate(c)) for k, c in members.items()}
    indexes = dict.fromkeys(index for column in cells.values() for index in column)
    return [
        (f"item {number}", {name: column.get(index) for name, column in cells.items()})
        for number, index in enumerate(indexes, 1)
    ]


def _fault(error: Exception) -> str:
    if isinstance(error, json.JSONDecodeError):
        near = shown(error.doc[max(0, error.pos - 15) : error.pos + 15].strip())
        return f"this is not valid JSON ({error.msg.removesuffix(' at')}, near {near})."
    return "the JSON is nested too deeply, or has a number with too many digits."


class _Scanner:
    """A window onto JSON text that holds little more than the value being read."""

    def __init__(self, blocks: Iterator[str], reading: Reading) -> None:
        self._reading = reading
        self.line = 1
        self._blocks = blocks
        self._text = ""
        self._position = 0

    def error(self, cause: str) -> InvalidInputError:
        return self._reading.error(self.line, f"this is not valid JSON: {cause} {_ADVICE}")

    def peek(self) -> str:
        """The next character that is not white space, or "" at the end."""
        while not (found := _NOT_SPACE.search(self._text, self._position)):
            self._advance(len(self._text))
            if not self._fill(1):
                return ""
        self._advance(found.start())
        return found[0]

    def is_at(self, pattern: re.Pattern[str]) -> bool:
        self.peek()
        self._fill(_MARGIN)
        return bool(pattern.match(self._text, self._position))

    def value(self) -> Any:
        self.peek()
        self._fill(_MARGIN)
        while True:
            try:
                value, end = _DECODER.raw_decode(self._text, self._position)
            except json.JSONDecodeError as error:
                held = len(self._text) - self._position
                is_cut = error.pos > len(self._text) - _MARGIN or "Unterminated" in error.msg
                if is_cut and held > MAX_LINE_CHARS:
                    raise TooLargeError(
                        f"The JSON value at line {self.line} has more than {MAX_LINE_CHARS:,} "
                        "characters. Save the file as an array of rows, or as JSON Lines."
                    ) from None
                line = self.line + self._text.count("\n", self._position, error.pos)
                if is_cut:
                    self._fill(min(2 * held, MAX_LINE_CHARS) + 1)
                if len(self._text) - self._position == held:
                    raise self._reading.error(line, f"{_fault(error)} {_ADVICE}") from None
            except (ValueError, RecursionError) as error:
                raise self._reading.error(self.line, _fault(error)) from None
            else:
                self._advance(end)
                return value

    def array(self) -> Items:
        for number in self._members("[", "]"):
            yield f"line {self.line}, item {number}", self.value()

    def object_keys(self) -> Iterator[str]:
        """Each key of an object. The caller reads its value before asking for the next."""
        for _ in self._members("{", "}"):
            if self.peek() != '"':
                raise self.error("a key in double quotes should come here.")
            key = self.value()
            self._expect(":")
            yield key

    def _members(self, opening: str, closing: str) -> Iterator[int]:
        self._expect(opening)
        number = 0
        while self.peek() != closing:
            number += 1
            yield number
            if self.peek() != closing:
                self._expect(",")
        self._expect(closing)

    def _expect(self, character: str) -> None:
        found = self.peek()
        if found != character:
            instead = f"not {found!r}" if found else "but the file ends"
            raise self.error(f"{character!r} should come here, {instead}.")
        self._position += 1

    def _advance(self, position: int) -> None:
        self.line += self._text.count("\n", self._position, position)
        self._position = position

    def _fill(self, wanted: int) -> bool:
        """Read on until `wanted` characters are at hand. False if the file ends first."""
        held = len(self._text) - self._position
        if held < wanted:
            parts = [self._text[self._position :]]
            while held < wanted and (block := next(self._blocks, "")):
                parts.append(block)
                held += len(block)
            self._text, self._position = "".join(parts), 0
        return held >= wanted
