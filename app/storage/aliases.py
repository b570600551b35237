"""Queries on aliases and the history of their moves."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from sqlalchemy import Connection, delete, insert, select

from app.storage.paging import Paged, Paging, fetch_page
from app.storage.records import Record
from app.storage.tables.registry import alias_moves, aliases, versions
from app.storage.versions import Version

DEFAULT_ALIAS = "default"


class AliasAction(StrEnum):
    REGISTER = "register"  # by the service: a first version, or a newer bundled one
    SET = "set"
    ROLLBACK = "rollback"
    DELETE = "delete"


@dataclass(frozen=True)
class AliasMove(Record):
    name: str
    alias: str
    action: str
    version: int | None
    previous_version: int | None
    evaluation: str | None
    created_at: datetime
    created_by: str | None


def aliases_of(connection: Connection, name: str) -> dict[str, int]:
    query = select(aliases.c.alias, versions.c.version).join(versions)
    rows = connection.execute(query.where(aliases.c.name == name).order_by(aliases.c.alias))
    return {row.alias: row.version for row in rows}


def move_alias(
    connection: Connection,
    name: str,
    alias: str,
    target: Version | None,
    action: AliasAction,
    actor: str | None,
    evaluation: str | None = None,
) -> AliasMove:
    """Point an alias at a version, or remove it, and record the move."""
    previous = aliases_of(connection, name).get(alias)
    connection.execute(delete(aliases).filter_by(name=name, alias=alias))
    if target is not None:
        connection.execute(insert(aliases).values(name=name, alias=alias, version_id=target.id))
    statement = insert(alias_moves).values(
        name=name,
        alias=alias,
        action=action,
        version=target and target.version,
        previous_version=previous,
        evaluation=evaluation,
        created_by=actor,
    )
    return AliasMove.from_row(connection.execute(statement.returning(alias_moves)).one())


def moves_of(connection: Connection, name: str, alias: str) -> list[AliasMove]:
    """Oldest first."""
    query = select(alias_moves).filter_by(name=name, alias=alias).order_by(alias_moves.c.id)
    return [AliasMove.from_row(row) for row in connection.execute(query)]


def page_moves(connection: Connection, name: str, alias: str, paging: Paging) -> Paged[AliasMove]:
    query = select(alias_moves).filter_by(name=name, alias=alias)
    key = alias_moves.c.id
    return fetch_page(connection, query, key, paging, AliasMove.from_row, descending=True)


def forget_aliases(connection: Connection, name: str) -> None:
    connection.execute(delete(aliases).filter_by(name=name))
    connection.execute(delete(alias_moves).filter_by(name=name))
