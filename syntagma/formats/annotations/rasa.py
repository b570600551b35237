"""Rasa's NLU training data, in the YAML of its versions 2 and 3."""

import json
import re
from collections.abc import Iterator
from typing import Any

from syntagma.core.errors import InvalidInputError, TooLargeError
from syntagma.formats.files.decoding import TextFile
from syntagma.formats.files.yaml_files import MAX_FILE_BYTES, parse_yaml
from syntagma.formats.reading import Items, Reading, RowError, listed, shown
from syntagma.formats.tables.cells import to_text

_SECTIONS = ("intent", "synonym", "lookup", "regex")
_ATTRIBUTES = ("value", "role", "group")
_ENTITY = re.compile(
    r"""\[(?P<text>[^\[\]]+)\]
    (?: \( (?P<name>[^:()\[\]]+) (?: :(?P<value>[^()\[\]]+) )? \)
      | (?P<json> \{[^{}]*\} | \[\s*\{[^\[\]]*\}\s*\] ) )""",
    re.VERBOSE,
)


def annotated_example(example: str) -> dict[str, Any]:
    """The `text` and `slots` of an example such as `to [NYC](city:New York)`. Raises RowError."""
    parts, slots, length, done = [], [], 0, 0
    for mark in _ENTITY.finditer(example):
        before, inside = example[done : mark.start()], mark["text"]
        start = length + len(before)
        parts += [before, inside]
        length, done = start + len(inside), mark.end()
        slots += [{**entity, "start": start, "end": length} for entity in _entities(mark)]
    return {"text": "".join([*parts, example[done:]]), "slots": slots}


def _entities(mark: re.Match[str]) -> Iterator[dict[str, Any]]:
    if mark["name"]:
        value = mark["value"] and mark["value"].strip()
        yield {"slot": mark["name"].strip(" \"'"), "value": value}
        return
    try:
        written = json.loads(mark["json"])
    except (ValueError, RecursionError):
        raise RowError(f"{shown(mark['json'])} is not JSON. Use straight double quotes.") from None
    for entity in written if isinstance(written, list) else [written]:
        if not isinstance(entity, dict) or "entity" not in entity:
            raise RowError(f'{shown(mark["json"])} has no "entity". Add it.')
        given = (key for key in _ATTRIBUTES if entity.get(key) is not None)
        yield {"slot": entity["entity"], **{key: to_text(entity[key], key) for key in given}}


def example_lines(examples: Any) -> list[str]:
    """From a block with a dash before each line, or from a list. Raises RowError."""
    if isinstance(examples, list):
        texts = (item.get("text") if isinstance(item, dict) else item for item in examples)
        return [to_text(text, "example").strip() for text in texts]
    lines = [line.strip() for line in to_text(examples, "list of examples").split("\n")]
    lines = [line for line in lines if line and not line.startswith("#")]
    if stray := next((line for line in lines if not line.startswith("-")), None):
        raise RowError(f"the example {shown(stray)} does not start with a dash. Add one.")
    if len(lines) == 1 and examples.count(" - ") > 1 and "\n" not in examples.strip():
        raise RowError("the examples have run into one line. Write `examples: |` above them.")
    return [text for line in lines if (text := line[1:].strip())]


def rasa_items(text: TextFile, reading: Reading) -> Items:
    """An object for each example, synonym, entry of a lookup table and regular expression."""
    for number, block in enumerate(_blocks(text, reading), 1):
        section = next((key for key in _SECTIONS if isinstance(block, dict) and key in block), None)
        place = f"item {number} of `nlu`"
        try:
            if section is None:
                raise RowError(f"it has none of the keys {listed(_SECTIONS)}.")
            name = to_text(block[section], section)
            place = f"{section} {shown(name)}"
            lines = example_lines(block.get("examples") or [])
        except RowError as error:
            reading.reject(place, str(error))
            continue
        if not lines:
            reading.tally("Items without examples, which were left out", place)
        for count, line in enumerate(lines, 1):
            own = f"{place}, example {count}"
            try:
                fields = annotated_example(line) if section == "intent" else {"text": line}
            except RowError as error:
                reading.reject(own, str(error))
            else:
                yield own, {**fields, section: name}


def _blocks(text: TextFile, reading: Reading) -> list[Any]:
    chunks, size = [], 0
    for chunk in text.chunks():
        chunks.append(chunk)
        if (size := size + len(chunk)) > MAX_FILE_BYTES:
            raise TooLargeError(
                f"file: Rasa's YAML may have up to {MAX_FILE_BYTES:,} characters. Use JSON Lines."
            )
    document = parse_yaml("".join(chunks))
    if not isinstance(document, dict) or not isinstance(document.get("nlu"), list):
        raise InvalidInputError(
            "file: it has no list under the key `nlu`. Upload Rasa's training examples, which are "
            "usually in data/nlu.yml, or set `format` if the file is something else."
        )
    if others := [key for key in document if key not in ("nlu", "version")]:
        reading.warn(f"Only `nlu` was read, and not {listed(others)}.")
    blocks: list[Any] = document["nlu"]
    return blocks
