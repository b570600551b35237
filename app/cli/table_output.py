"""Where a command writes a table. Until the table is complete, the file is left as it was."""

import gzip
import os
import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, Self

from syntagma.core.errors import InvalidInputError
from syntagma.formats.files.decoding import open_text
from syntagma.formats.options import Format
from syntagma.formats.roundtrip.table import Table
from syntagma.formats.roundtrip.writing import format_named_by

STANDARD_OUTPUT = Path("-")


@dataclass(frozen=True)
class Output:
    path: Path
    format: Format | None  # None for the input's
    is_input: bool = False

    @classmethod
    def checked(cls, path: Path, chosen: Format | None, source: Path | None) -> Self:
        """Refuses what cannot be written, before any work is done."""
        if path == STANDARD_OUTPUT or _is_stream(path):
            return cls(path, chosen)
        if path.is_dir():
            raise InvalidInputError(f"--output: {path} is a folder. Name a file in it.")
        folder = path.resolve().parent
        if not folder.is_dir():
            raise InvalidInputError(f"--output: there is no folder {path.parent}. Make it first.")
        if not os.access(folder, os.W_OK) or (path.exists() and not os.access(path, os.W_OK)):
            raise InvalidInputError(f"--output: you may not write to {path}. Choose another file.")
        if source and path.exists() and path.samefile(source):
            return cls(path, chosen, is_input=True)
        found = chosen or format_named_by(path.name)
        if found is None:
            raise InvalidInputError(
                f"--output: the name {path.name} gives no format. End it in .csv, .tsv, .xlsx, "
                ".jsonl, .json or .parquet, or set --output-format."
            )
        if found is Format.XLSX and _has_macros(path) != _has_macros(source):
            extension = ".xlsm" if _has_macros(source) else ".xlsx"
            raise InvalidInputError(f"--output: Excel would open this file only as {extension}.")
        return cls(path, found)

    def __str__(self) -> str:
        return "standard output" if self.path == STANDARD_OUTPUT else str(self.path)

    def format_for(self, table: Table) -> Format:
        own = table.reading.format
        if self.is_input and (own is Format.TEXT or self.format not in (None, own)):
            raise InvalidInputError(
                f"--output: {self.path} is the input, which can be replaced only by a table in "
                "its own format. Choose another file."
            )
        if self.is_input and own is Format.JSON and not _is_array(self.path, table):
            raise InvalidInputError(
                f"--output: {self.path} is the input, and only an array of its rows would be "
                "written over it. Choose another file."
            )
        return self.format or (own if own and own is not Format.TEXT else Format.CSV)

    @contextmanager
    def open(self, folder: Path) -> Iterator[IO[bytes]]:
        """A file in `folder`, which takes the output's place if all goes well."""
        path = self.path
        with (folder / "output").open("w+b") as draft:
            yield draft
            draft.seek(0)
            if path == STANDARD_OUTPUT:
                shutil.copyfileobj(draft, sys.stdout.buffer)
            elif _is_stream(path):
                with path.open("wb") as stream:
                    shutil.copyfileobj(draft, stream)
            else:
                _replace(path.resolve(), draft, is_packed=path.suffix.lower() == ".gz")


def _replace(path: Path, draft: IO[bytes], *, is_packed: bool) -> None:
    beside = path.with_name(f".syntagma-{secrets.token_hex(8)}")  # a rename cannot cross disks
    try:
        with beside.open("xb") as file:
            if path.exists():
                shutil.copymode(path, beside)
            if is_packed:
                packed: Any = gzip.GzipFile(path.stem, "wb", 6, file)
                with packed:
                    shutil.copyfileobj(draft, packed)
            else:
                shutil.copyfileobj(draft, file)
            file.flush()
            os.fsync(file.fileno())
        beside.replace(path)
    finally:
        beside.unlink(missing_ok=True)


def _is_array(path: Path, table: Table) -> bool:
    with open_text(path, encoding=table.reading.options.encoding) as text:
        return text.head().lstrip().startswith("[")


def _is_stream(path: Path) -> bool:
    return path.is_fifo() or path.is_char_device() or path == Path("/dev/stdout")


def _has_macros(path: Path | None) -> bool:
    return path is not None and path.suffix.lower() == ".xlsm"
