"""Who needs what. Whatever is held cannot be deleted, and the refusal names the holder.

Change holds only under the registry lock, after checking that the target exists.
"""

from dataclasses import dataclass
from enum import StrEnum

from sqlalchemy import Connection, delete, insert, select

from app.storage.tables.registry import holds
from syntagma.core.errors import ConflictError


class Held(StrEnum):
    MODEL = "model"  # the target is name@version
    DATASET = "dataset"  # its id
    FILE = "file"  # its digest in the artifact store


@dataclass(frozen=True)
class Holder:
    kind: str  # as a user would say it: "collection", "job"
    name: str


def add_hold(connection: Connection, holder: Holder, kind: Held, target: str) -> None:
    row = {"kind": kind, "target": target, "holder_kind": holder.kind, "holder": holder.name}
    if connection.execute(select(holds).filter_by(**row)).first() is None:
        connection.execute(insert(holds).values(row))


def release_holds(connection: Connection, holder: Holder) -> None:
    connection.execute(delete(holds).filter_by(holder_kind=holder.kind, holder=holder.name))


def holds_anything(connection: Connection, holder: Holder) -> bool:
    query = select(holds).filter_by(holder_kind=holder.kind, holder=holder.name).limit(1)
    return connection.execute(query).first() is not None


def held(connection: Connection, kind: Held) -> set[str]:
    return set(connection.scalars(select(holds.c.target).filter_by(kind=kind)))


def held_by(connection: Connection, holder: Holder, kind: Held) -> set[str]:
    own = {"kind": kind, "holder_kind": holder.kind, "holder": holder.name}
    return set(connection.scalars(select(holds.c.target).filter_by(**own)))


def holders_of(connection: Connection, kind: Held, target: str) -> list[Holder]:
    columns = holds.c["holder_kind", "holder"]
    query = select(*columns).filter_by(kind=kind, target=target).order_by(*columns)
    return [Holder(*row) for row in connection.execute(query)]


def refuse_if_held(connection: Connection, kind: Held, target: str) -> None:
    if found := holders_of(connection, kind, target):
        holders = ", ".join(f"{holder.kind} {holder.name}" for holder in found[:10])
        raise ConflictError(
            f"The {kind} {target} cannot be deleted while it is needed by: {holders}.",
            code="in_use",
        )
