"""List the documents in a zip archive. Nothing is written to disk under a member's name."""

import re
import stat
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from typing import IO

from syntagma.core.errors import InvalidInputError, TooLargeError
from syntagma.formats.documents.entries import Listing, id_of, is_ignored
from syntagma.formats.files.streams import too_large

MAX_MEMBERS = 100_000

_ENCRYPTED, _UTF8_NAME = 0x1, 0x800  # flags of a member
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OSError, ValueError)


@contextmanager
def open_zip(file: IO[bytes]) -> Iterator[zipfile.ZipFile]:
    try:
        archive = zipfile.ZipFile(file)
    except _DAMAGE:
        raise InvalidInputError(
            "The file is not a whole zip archive, Word document or .xlsx workbook: it is damaged "
            "or truncated. Save or download it again."
        ) from None
    with archive:
        yield archive


def list_zip(
    archive: zipfile.ZipFile, max_bytes: int | None, exclude: Sequence[str] = ()
) -> Listing:
    """`max_bytes` counts all of its documents, after decompression."""
    members = archive.infolist()
    if len(members) > MAX_MEMBERS:
        raise TooLargeError(f"The zip archive holds over {MAX_MEMBERS:,} files. Split it.")
    listing = Listing()
    for member in members:
        parts = re.split(r"[/\\]", _name(member))
        if not parts[-1] or is_ignored(parts, exclude):
            continue
        document_id = id_of(part for part in parts if part != "..")
        if stat.S_ISLNK(member.external_attr >> 16):
            listing.links.append(document_id)
        else:
            listing.add(document_id, member.file_size, partial(_content, archive, member))
    if max_bytes is not None and sum(own.size for own in listing.entries.values()) > max_bytes:
        raise too_large(max_bytes)
    return listing


def _name(member: zipfile.ZipInfo) -> str:
    """Linux and macOS write UTF-8 without saying so, which `zipfile` then reads as cp437."""
    if not member.flag_bits & _UTF8_NAME:
        with suppress(UnicodeError):
            return member.filename.encode("cp437").decode()
    return member.filename


def _content(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    if member.flag_bits & _ENCRYPTED:
        raise InvalidInputError("It is encrypted. Make the zip archive without a password.")
    # `zipfile` unpacks the other methods without a bound on memory.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InvalidInputError(
            "It has an unusual compression method. Make the zip archive with the default settings."
        )
    try:
        with archive.open(member) as file:
            return file.read(member.file_size)  # a false size cannot make this unpack more
    except _DAMAGE:
        raise InvalidInputError("It is damaged in the zip archive. Make that again.") from None
