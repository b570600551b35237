"""Deleting documents and changing their metadata, which need no encoder.

Each call is one transaction, so it changes all of its documents or none.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import orjson

from app.services.backend import Backend
from app.services.search.contents import check_metadata, document_of, in_batches
from app.services.search.documents import existing_document
from app.services.search.indexes import View, locked_view_of, update_index
from app.storage import documents
from app.storage.collections import refresh
from app.storage.documents import Content
from syntagma.core.corpus import Document
from syntagma.core.errors import InvalidInputError
from syntagma.core.work import batched, checked, checkpoint, expect, supervised
from syntagma.tasks.search.filters import Filter

Patch = Mapping[str, Any]

_SECONDS_A_DOCUMENT = 2e-5
_READ_AT_ONCE = 50  # each may have a million characters
_IDS_AT_ONCE = 2000


@dataclass(frozen=True)
class Patched:
    matched: int
    changed: int


def delete_documents(backend: Backend, name: str, ids: Sequence[str]) -> int:
    """Returns how many of them existed."""
    deletions = [Content(own, None) for own in dict.fromkeys(ids) if "\0" not in own]
    return _edit(backend, name, lambda _: deletions)


def delete_matching(backend: Backend, name: str, conditions: Sequence[Filter]) -> int:
    def deletions(view: View) -> Iterator[Content]:
        for sequences in batched(_passing(view, conditions), _IDS_AT_ONCE):
            ids = documents.ids_by_sequence(view.connection, view.collection, sequences)
            yield from (Content(own, None) for own in ids.values())

    return _edit(backend, name, deletions)


def patch_document(backend: Backend, name: str, document_id: str, patch: Patch) -> Document:
    with locked_view_of(backend, name) as view:
        content = existing_document(view.connection, view.collection, document_id).content
        patched = _patched(content, [patch])
        _write(view, [patched] if patched != content else [])
    return document_of(patched)


def patch_documents(backend: Backend, name: str, patches: Sequence[tuple[str, Patch]]) -> Patched:
    """Every id must exist. The patches of a repeated id are applied in order."""
    by_id: dict[str, list[Patch]] = {}
    for document_id, patch in patches:
        by_id.setdefault(document_id, []).append(patch)

    def changes(view: View) -> Iterator[Content]:
        for document_id, own in by_id.items():
            content = existing_document(view.connection, view.collection, document_id).content
            if (patched := _patched(content, own)) != content:
                yield patched

    return Patched(len(by_id), _edit(backend, name, changes))


def patch_matching(
    backend: Backend, name: str, conditions: Sequence[Filter], patch: Patch
) -> Patched:
    matched = 0

    def changes(view: View) -> Iterator[Content]:
        nonlocal matched
        for sequences in checked(batched(_passing(view, conditions), _READ_AT_ONCE)):
            matched += len(sequences)
            stored = documents.by_sequence(view.connection, view.collection, sequences)
            for _, _, content in sorted(stored):
                if (patched := _patched(content, [patch])) != content:
                    yield patched

    changed = _edit(backend, name, changes)
    return Patched(matched, changed)


def merge_patch(target: object, patch: Patch) -> dict[str, Any]:
    """As in RFC 7396."""
    merged = dict(target) if isinstance(target, dict) else {}
    for name, value in patch.items():
        if value is None:
            merged.pop(name, None)
        else:
            merged[name] = (
                merge_patch(merged.get(name), value) if isinstance(value, dict) else value
            )
    return merged


def _patched(content: Content, patches: Sequence[Patch]) -> Content:
    metadata = orjson.loads(content.metadata)
    try:
        for patch in patches:
            check_metadata(patch)  # first, because it bounds the depth of the merge
            metadata = merge_patch(metadata, patch)
        check_metadata(metadata)
    except InvalidInputError as error:
        raise InvalidInputError(f"metadata of {content.id[:120]!r}: {error.detail}.") from None
    return content._replace(metadata=orjson.dumps(metadata).decode())


def _passing(view: View, conditions: Sequence[Filter]) -> list[int]:
    rows = np.flatnonzero(view.index.passing(conditions))
    expect(len(rows) * _SECONDS_A_DOCUMENT)
    return view.index.sequences(rows)


def _edit(backend: Backend, name: str, changes: Callable[[View], Iterable[Content]]) -> int:
    with locked_view_of(backend, name) as view:
        count = _write(view, changes(view))
        checkpoint()  # the last: once they are committed, the work must not stop or start again
    with supervised():
        update_index(backend, name)
    return count


def _write(view: View, contents: Iterable[Content]) -> int:
    count = 0
    for batch in checked(in_batches(contents, lambda own: (own.text or "") + own.metadata)):
        locked = refresh(view.connection, view.collection, lock=True)
        assert locked is not None  # this transaction holds its lock
        count += documents.write(view.connection, locked, batch)
    return count
