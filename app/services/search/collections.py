"""Creating, listing and deleting collections."""

import json
import re
from collections.abc import Mapping
from datetime import datetime

from sqlalchemy import Connection

from app.services.backend import Backend
from app.services.search.purging import Purger
from app.services.support.names import NAME_PATTERN, check_name, resolve
from app.storage import collections
from app.storage.collections import Collection
from app.storage.paging import Paged, Paging
from syntagma.core.algorithm import Task
from syntagma.core.errors import ConflictError, NotFoundError
from syntagma.tasks.search.keywords import TERMS_VERSION, check_fields
from syntagma.text.analyzer import language_code

DEFAULT_ENCODER = "en-encoder"
DEFAULT_LANGUAGE = "en"


def existing_collection(connection: Connection, name: str) -> Collection:
    possible = re.fullmatch(NAME_PATTERN, name)
    collection = collections.find_collection(connection, name) if possible else None
    if collection is None:
        raise NotFoundError(
            f"No collection is named {name[:120]!r}. PUT /v1/collections/{{name}} creates one.",
            code="collection_not_found",
        )
    return collection


def check_same(collection: Collection, created_at: datetime) -> None:
    """A job is for the collection that it was submitted to, not a later one of the same name."""
    if collection.created_at != created_at:
        raise ConflictError(
            f"The collection {collection.name} was deleted after this job was submitted.",
            code="collection_replaced",
        )


def create_collection(
    backend: Backend,
    name: str,
    model: str | None = None,
    language: str | None = None,
    fields: Mapping[str, float] | None = None,
) -> tuple[Collection, bool]:
    """Returns the collection, and whether it is new. Asking again for the same is no error."""
    check_name(name)
    check_fields(fields or {})
    code = language_code(DEFAULT_LANGUAGE if language is None else language)
    with backend.database.write_registry() as connection:
        existing = collections.find_collection(connection, name)
        if model is None:
            model = existing.model if existing else DEFAULT_ENCODER
        pinned = resolve(connection, model, (Task.ENCODER,)).model
        if existing is None:
            unnamed = collections.insert_collection(
                connection,
                model=pinned,
                language=code,
                terms=TERMS_VERSION,
                fields=dict(fields or {}),
                created_by=backend.actor,
            )
            return collections.publish(connection, unnamed, name), True
    if (
        pinned != existing.model
        or (language is not None and code != existing.language)
        or (fields is not None and fields != existing.fields)
    ):
        raise ConflictError(
            f"The collection {name} exists, with model {existing.model}, language "
            f"{existing.language} and fields {json.dumps(existing.fields)}. "
            f"POST /v1/collections/{name}/reindex changes them.",
            code="collection_exists",
        )
    return existing, False


def get_collection(backend: Backend, name: str) -> Collection:
    with backend.database.read() as connection:
        return existing_collection(connection, name)


def list_collections(backend: Backend, paging: Paging) -> Paged[Collection]:
    with backend.database.read() as connection:
        return collections.page_collections(connection, paging)


def delete_collection(backend: Backend, name: str) -> None:
    with backend.database.write_registry() as connection:
        existing_collection(connection, name)
        collections.retire(connection, name)
    backend.shared(Purger).purge()
