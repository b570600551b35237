"""Between documents as callers know them, and as they are stored."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, TypeVar

import numpy as np
import orjson

from app.settings import Settings
from app.storage.documents import Content, Stored
from syntagma.core.arrays import Ints
from syntagma.core.corpus import Document
from syntagma.core.errors import InvalidInputError, TooLargeError
from syntagma.core.sections import Section, sections_from_json, sections_to_json
from syntagma.core.work import batched
from syntagma.tasks.search.filters import encode_text, metadata_keys
from syntagma.tasks.search.segment import Change
from syntagma.tasks.similarity.encoder import Encoder
from syntagma.tasks.similarity.passages import Passages, encode_passages

MAX_ID_LENGTH = 512  # Postgres indexes keys of up to 2,700 bytes
MAX_METADATA_BYTES = 2**16
MAX_SECTIONS = 100_000
MAX_HEADING_LENGTH = 1000

_BATCH_DOCUMENTS = 2000
_BATCH_CHARACTERS = 4_000_000


def check_document(document: Document, place: str, settings: Settings) -> None:
    """Refuse what either database could not store, or an index could not take in."""
    if not 0 < len(document.id) <= MAX_ID_LENGTH:
        raise InvalidInputError(f"{place}id: must have 1 to {MAX_ID_LENGTH} characters.")
    if len(document.text) > settings.max_text_chars:
        raise TooLargeError(
            f"{place}text: is over {settings.max_text_chars:,} characters "
            "(SYNTAGMA_MAX_TEXT_CHARS). Split it.",
            code="text_too_long",
        )
    checks: dict[str, Callable[[Any], object]] = {
        "id": encode_text,
        "text": encode_text,
        "metadata": check_metadata,
        "sections": partial(_check_sections, len(document.text)),
    }
    for field, check in checks.items():
        try:
            check(getattr(document, field))
        except InvalidInputError as error:
            raise InvalidInputError(f"{place}{field}: {error.detail}.") from None


def check_metadata(metadata: Mapping[str, Any]) -> None:
    try:
        size = len(orjson.dumps(metadata))
    except orjson.JSONEncodeError:
        size = 0  # the next check names the fault
    if size > MAX_METADATA_BYTES:
        raise InvalidInputError(
            f"is {size:,} bytes as JSON, and the limit is {MAX_METADATA_BYTES:,}; store less"
        )
    metadata_keys(metadata)


def _check_sections(length: int, sections: Sequence[Section]) -> None:
    if len(sections) > MAX_SECTIONS:
        raise InvalidInputError(f"has {len(sections):,} items, and the limit is {MAX_SECTIONS:,}")
    previous = -1
    for section in sections:
        if not previous < section.start <= length:
            raise InvalidInputError(
                f"one starts at {section.start}, but each must start after the one before, "
                f"and within the text's {length:,} code points"
            )
        if len(section.heading or "") > MAX_HEADING_LENGTH:
            raise InvalidInputError(f"has a heading over {MAX_HEADING_LENGTH:,} characters")
        encode_text(section.heading or "")
        previous = section.start


def encode_documents(encoder: Encoder, documents: Sequence[Document]) -> list[Content]:
    encoded = encode_passages(encoder, [document.text for document in documents])
    return [
        Content(
            document.id,
            document.text,
            orjson.dumps(document.metadata).decode(),
            np.array(passages.bounds[1:], "<i4").tobytes(),
            passages.vectors.tobytes(),
            orjson.dumps(sections_to_json(document.sections)).decode(),
        )
        for document, passages in zip(documents, encoded, strict=True)
    ]


def document_of(content: Content) -> Document:
    metadata = orjson.loads(content.metadata)
    return Document(content.id, content.text or "", metadata, sections_of(content))


def sections_of(content: Content) -> tuple[Section, ...]:
    return sections_from_json(orjson.loads(content.sections))


def passages_of(content: Content) -> Passages:
    return Passages([0, *np.frombuffer(content.bounds, "<i4").tolist()], _vectors(content))


def change_of(stored: Stored) -> Change:
    sequence, origin, content = stored
    return Change(sequence, origin, content.text, orjson.loads(content.metadata), _vectors(content))


def _vectors(content: Content) -> Ints:
    return np.frombuffer(content.vectors, "<i2").reshape(max(content.passages, 1), -1)


Item = TypeVar("Item")


def in_batches(items: Iterable[Item], text: Callable[[Item], str | None]) -> Iterator[list[Item]]:
    """As many at a time as make one short transaction."""
    return batched(items, _BATCH_CHARACTERS, lambda item: len(text(item) or ""), _BATCH_DOCUMENTS)
