"""Open a user's file as bytes: unpacked if it is gzipped, and no longer than a limit."""

import gzip
import io
import shutil
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO, Any, BinaryIO

from syntagma.core.errors import InvalidInputError, TooLargeError

BLOCK_BYTES = 1 << 18
_GZIP_MAGIC = b"\x1f\x8b"
_GZIP_BEST_RATIO = 1032  # deflate cannot pack tighter than this


class DamagedGzipError(InvalidInputError):
    """The compressed stream ends early or fails its checksum."""


@contextmanager
def open_bytes(
    source: Path | BinaryIO, *, max_bytes: int | None = None
) -> Iterator[io.BufferedReader]:
    """The content of a file or stream. A stream need not be seekable, and is left open."""
    if isinstance(source, Path) and max_bytes is not None and source.is_file():
        _refuse_oversized(source, max_bytes)
    with ExitStack() as stack:
        file = stack.enter_context(source.open("rb")) if isinstance(source, Path) else source
        yield stack.enter_context(_unpacked(file, max_bytes))


@contextmanager
def seekable(stream: io.BufferedIOBase) -> Iterator[IO[bytes]]:
    """A copy on disk. Zip and Parquet files are read from their end, which gzip cannot do."""
    with tempfile.TemporaryFile() as file:
        shutil.copyfileobj(stream, file)
        file.seek(0)
        yield file


def too_large(max_bytes: int) -> TooLargeError:
    return TooLargeError(
        f"The file holds more than {max_bytes:,} bytes, counted after decompression. "
        "Split it, or raise the limit."
    )


def _refuse_oversized(path: Path, max_bytes: int) -> None:
    """Count before parsing, which is many times slower than unpacking."""
    size = path.stat().st_size
    with path.open("rb") as file:
        if file.read(2) != _GZIP_MAGIC:
            if size > max_bytes:
                raise too_large(max_bytes)
        elif size * _GZIP_BEST_RATIO > max_bytes:
            file.seek(0)
            # Damage is left for the reader, which can say at what line it lies.
            with suppress(DamagedGzipError), _unpacked(file, max_bytes) as stream:
                while stream.read(BLOCK_BYTES):
                    pass


def _unpacked(file: BinaryIO, max_bytes: int | None) -> io.BufferedReader:
    magic = file.read(2)
    if magic != _GZIP_MAGIC:
        return io.BufferedReader(_Metered(file, magic, max_bytes), BLOCK_BYTES)
    unpacked = gzip.GzipFile(fileobj=_Metered(file, magic, None))
    return io.BufferedReader(_Metered(unpacked, b"", max_bytes), BLOCK_BYTES)


class _Metered(io.RawIOBase):
    """Gives back the bytes already taken from a stream, then the rest, and counts them all."""

    def __init__(
        self, stream: BinaryIO | gzip.GzipFile, taken: bytes, max_bytes: int | None
    ) -> None:
        self._stream = stream
        self._taken = taken
        self._max_bytes = max_bytes
        self._count = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data, self._taken = self._taken[: len(buffer)], self._taken[len(buffer) :]
        try:
            data += self._stream.read(len(buffer) - len(data))
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise DamagedGzipError(
                "The gzip data is truncated or damaged. Compress or download the file again."
            ) from error
        self._count += len(data)
        if self._max_bytes is not None and self._count > self._max_bytes:
            raise too_large(self._max_bytes)
        buffer[: len(data)] = data
        return len(data)
