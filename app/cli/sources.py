"""What an operation's command reads: its arguments, the lines of a file, or a table."""

import io
import os
import re
import shutil
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, Self

from app.cli.output import print_notice, print_warnings
from syntagma.core.errors import InvalidInputError, NotFoundError
from syntagma.core.operation import AnyOperation
from syntagma.core.serialising import to_json
from syntagma.formats.detection import binary_format
from syntagma.formats.files.decoding import TextFile, open_bytes
from syntagma.formats.options import Format, ReadOptions
from syntagma.formats.reading import shown
from syntagma.formats.roundtrip.inputs import Wanted
from syntagma.formats.roundtrip.opening import open_table, table_format
from syntagma.formats.roundtrip.table import Table
from syntagma.formats.roundtrip.writing import format_named_by

# One word with a folder or an extension, or anything that ends as a data file's name does.
_FILE_NAME = re.compile(
    r"(?!\w+://)\S*(?:[/\\]\S*|[^\s.]\.[A-Za-z]\w{0,7})"
    r"|.*\S\.(?:csv|tsv|xls[xm]?|jsonl?|ndjson|parquet|txt|md|gz)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Source:
    wanted: Wanted
    options: ReadOptions
    path: Path | None = None  # None for standard input
    lines: list[str] | None = None  # if the arguments are the input

    @classmethod
    def of(
        cls,
        operation: AnyOperation,
        arguments: Sequence[str],
        wanted: Wanted,
        options: ReadOptions,
        *,
        is_text: bool,
    ) -> Self:
        if is_text or _are_texts(arguments):
            return cls(wanted, options, lines=_argument_lines(operation, arguments))
        return cls(wanted, options, Path(arguments[0]) if arguments not in ([], ["-"]) else None)

    @property
    def is_described(self) -> bool:
        """Whether a flag says that it is a table."""
        flags = self.options.model_dump(exclude={"encoding"}, exclude_none=True)
        return bool(self.wanted.choices) or flags not in ({}, {"format": Format.TEXT})

    @contextmanager
    def opened(
        self, folder: Path, *, as_table: bool, whole: bool
    ) -> Iterator[Table | Iterable[tuple[int, str]]]:
        """A table, or else numbered lines. `folder` is for a copy of what cannot be read twice."""
        if self.lines is not None and not as_table:
            yield enumerate([" ".join(self.lines)] if whole else self.lines, 1)
            return
        with open_bytes(self._input()) as stream:
            as_table = as_table or self.is_described
            if as_table or (not whole and self._may_be_table(stream)):
                path = self.path if self.path and self.path.is_file() else _saved(stream, folder)
                name = self.path.name if self.path else ""
                found = table_format(path, name, self.wanted, self.options)
                if as_table or found is not Format.TEXT or path is not self.path:
                    with open_table(path, found, self.wanted, self.options) as table:
                        yield table
                    return
            text = TextFile(stream, self.options.encoding)
            yield [(1, "\n".join(line for _, line in text))] if whole else text
            print_warnings(text.warnings)

    def _input(self) -> Path | BinaryIO:
        if self.lines is None:
            return self.path or sys.stdin.buffer
        if len(self.wanted.fields) > 1:
            return io.BytesIO("\n".join(self.lines).encode())
        return io.BytesIO(b"\n".join(to_json({"text": line}) for line in self.lines))

    def _may_be_table(self, stream: io.BufferedReader) -> bool:
        """A pipe and a .txt file are lines, unless they cannot be."""
        if self.options.format is Format.TEXT:
            return False
        if binary_format(stream.peek(5)):
            return True
        if self.path is None or not self.path.is_file():
            return False
        is_nameless = not self.path.suffix and len(self.wanted.fields) == 1
        return is_nameless or format_named_by(self.path.name) is not None


def _saved(stream: io.BufferedReader, folder: Path) -> Path:
    with (folder / "input").open("wb") as copy:
        shutil.copyfileobj(stream, copy)
    return folder / "input"


def _are_texts(arguments: Sequence[str]) -> bool:
    """A mistyped file name must not be analysed as if it were a text."""
    # Unlike Path, os.path does not raise for a text that is too long to be a name.
    files = [own for own in arguments if own == "-" or os.path.exists(own)]  # noqa: PTH110
    if files and len(arguments) > 1:
        raise InvalidInputError(
            f"{shown(files[0])} is a file, and a command reads only one. Run it once for each "
            "file, or add --text to analyse the arguments themselves."
        )
    if files and Path(files[0]).is_dir():
        raise InvalidInputError(
            f"{files[0]} is a folder. Name a file in it, or add --text to analyse these words."
        )
    if files or not arguments:
        return False
    for own in arguments:
        if _FILE_NAME.fullmatch(own) or os.path.isdir(os.path.dirname(own)):  # noqa: PTH112, PTH120
            raise NotFoundError(
                f"There is no file {own}. To analyse these words themselves, add --text."
            )
    if len(arguments) == len(arguments[0].split()) == 1:
        print_notice("note", f"There is no file {arguments[0]}, so the word itself was analysed.")
    return True


def _argument_lines(operation: AnyOperation, arguments: Sequence[str]) -> list[str]:
    """Each argument is a text. For an operation on records, together they are one record."""
    if not arguments:
        raise InvalidInputError('--text needs a text after it, as in --text "I love it".')
    try:
        "".join(arguments).encode()
    except UnicodeEncodeError:
        raise InvalidInputError(
            "An argument is not valid UTF-8. Put the text in a file, and give its name."
        ) from None
    if not operation.records or (len(arguments) == 1 and re.search(r"^\{|\t", arguments[0])):
        return list(arguments)
    fields = operation.records.type._fields
    if (
        not len(fields) - len(operation.records.type._field_defaults)
        <= len(arguments)
        <= len(fields)
    ):
        example = " ".join(f'"{field}"' for field in fields)
        raise InvalidInputError(
            f"{operation.command} takes {len(fields)} texts, each in its own quotes: "
            f"syntagma {operation.command} {example}"
        )
    return [to_json(dict(zip(fields, arguments, strict=False))).decode()]
