"""Holds a long reply in a temporary file while it is made, and sends it from there.

Nothing is sent until the work has ended, so a late error still gets its own status, and a slow
reader holds no compute thread.
"""

from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from tempfile import SpooledTemporaryFile
from typing import Any, NamedTuple, TypeVar, cast
from weakref import finalize

import orjson
from starlette.responses import Response, StreamingResponse

from app.settings import Settings
from syntagma.core.serialising import members_of, to_json

Item = TypeVar("Item")

_MEMORY_BYTES = 8 * 2**20  # a reply up to this size never touches the disk
_BLOCK_BYTES = 2**20


class Spool:
    def __init__(self, settings: Settings) -> None:
        # Beside the data, because the system's temporary folder is often in memory.
        folder = settings.data_dir / "scratch"
        self._file = SpooledTemporaryFile(_MEMORY_BYTES, dir=str(folder))  # noqa: SIM115
        self.close = finalize(self, self._file.close)

    def gather(self, pieces: Iterable[list[Item]]) -> list[Item]:
        """Store the pieces, none of which may be empty. Returns a stand-in for their items."""
        return cast(list[Item], _SpooledList(list(map(self._store, pieces))))

    def write(self, data: bytes) -> "_Extent":
        start = self._file.seek(0, 2)
        return _Extent(self, start, self._file.write(data))

    def read(self, start: int, size: int) -> bytes:
        self._file.seek(start)
        return self._file.read(size)

    def _store(self, piece: list[Any]) -> list["_Extent"]:
        extents: list[_Extent] = []
        for is_bytes, run in groupby(_items(piece), lambda part: isinstance(part, bytes)):
            parts = cast(Iterator[Any], run)
            extents += [self.write(b"".join(parts))] if is_bytes else parts
        return extents


class _Extent(NamedTuple):
    spool: Spool
    start: int
    size: int


_Part = bytes | _Extent


class _SpooledList:
    """Each piece is the JSON of some items, with commas between them but no brackets."""

    def __init__(self, pieces: list[list[_Extent]]) -> None:
        self.pieces = pieces

    def __iter__(self) -> Iterator[Any]:
        for piece in self.pieces:
            yield from orjson.loads(b"".join([b"[", *_blocks(piece), b"]"]))


def json_response(content: object) -> Response:
    """A reply that skips pydantic. It may hold dataclasses and arrays; NaN becomes null."""
    return _response(list(_json(content)), "application/json")


class TextReply(NamedTuple):
    texts: Iterable[str]  # joined as they are
    headers: Mapping[str, str]


def text_response(reply: TextReply, settings: Settings) -> Response:
    spool = Spool(settings)
    extents = [spool.write(text.encode()) for text in reply.texts]
    return _response(extents, "text/plain", reply.headers)


def _response(
    parts: list[Any], media_type: str, headers: Mapping[str, str] | None = None
) -> Response:
    size = sum(len(part) if isinstance(part, bytes) else part.size for part in parts)
    if size <= _MEMORY_BYTES:
        return Response(b"".join(_blocks(parts)), headers=headers, media_type=media_type)
    headers = {**(headers or {}), "content-length": str(size)}
    return StreamingResponse(_evened(_blocks(parts)), headers=headers, media_type=media_type)


def _json(value: Any) -> Iterator[_Part]:
    if isinstance(value, _SpooledList):
        yield from (b"[", *_with_commas(value.pieces), b"]")
    elif whole := _whole_json(value):
        yield whole
    elif isinstance(value, list):
        yield from (b"[", *_with_commas(map(_json, value)), b"]")
    else:
        members = ((to_json(key) + b":", *_json(item)) for key, item in members_of(value).items())
        yield from (b"{", *_with_commas(members), b"}")


def _items(piece: list[Any]) -> Iterator[_Part]:
    if isinstance(piece, _SpooledList):
        return _with_commas(piece.pieces)
    whole = _whole_json(piece)
    return iter([whole[1:-1]]) if whole else _with_commas(map(_json, piece))


def _whole_json(value: Any) -> bytes | None:
    """None if a spooled list is somewhere inside."""
    unknown: list[object] = []
    whole = to_json(value, unknown.append)
    for item in unknown:
        if not isinstance(item, _SpooledList):
            raise TypeError(f"{type(item).__name__} cannot be written as JSON.")
    return None if unknown else whole


def _with_commas(groups: Iterable[Iterable[_Part]]) -> Iterator[_Part]:
    for number, group in enumerate(groups):
        if number:
            yield b","
        yield from group


def _blocks(parts: Iterable[_Part]) -> Iterator[bytes]:
    for part in parts:
        if isinstance(part, bytes):
            yield part
            continue
        for done in range(0, part.size, _BLOCK_BYTES):
            yield part.spool.read(part.start + done, min(_BLOCK_BYTES, part.size - done))


def _evened(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """Join small blocks, because sending each one costs a visit to a thread."""
    pending = bytearray()
    for block in blocks:
        pending += block
        if len(pending) >= _BLOCK_BYTES:
            yield bytes(pending)
            pending.clear()
    yield bytes(pending)
