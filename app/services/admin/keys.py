"""Making, revoking and recognising API keys."""

import hashlib
import secrets
from collections.abc import Collection
from enum import StrEnum

from app.services.backend import Backend
from app.services.support.loader import outlast_leases
from app.services.support.names import check_name
from app.storage.keys import ApiKey, all_keys, insert_key, mark_revoked
from syntagma.core.errors import ConflictError, NotFoundError


class Scope(StrEnum):
    USE = "use"  # run operations and searches
    WRITE = "write"  # change collections and labels
    MANAGE = "manage"  # change the registry


def key_digest(secret: str) -> str:
    """A secret is 256 random bits, so a slow hash would add nothing."""
    return hashlib.sha256(secret.encode()).hexdigest()


def create_key(
    backend: Backend, name: str, scopes: Collection[Scope], requests_per_second: float | None = None
) -> str:
    """Return the secret, which is not stored and cannot be shown again."""
    check_name(name)
    secret = f"syn_{secrets.token_urlsafe(32)}"
    key = ApiKey(name, key_digest(secret), [s for s in Scope if s in scopes], requests_per_second)
    with backend.database.write_registry() as connection:
        if any(other.name == name for other in all_keys(connection)):
            raise ConflictError(
                f"A key was already named {name}. Records of changes keep that name, so choose "
                "another."
            )
        insert_key(connection, key)
    outlast_leases()
    return secret


def list_keys(backend: Backend) -> list[ApiKey]:
    with backend.database.read() as connection:
        return all_keys(connection)


def revoke_key(backend: Backend, name: str) -> None:
    with backend.database.write_registry() as connection:
        if all(key.name != name for key in all_keys(connection)):
            raise NotFoundError(f"No key is named {name!r}. `syntagma keys list` shows them.")
        mark_revoked(connection, name)
    outlast_leases()
