"""Which models, datasets and jobs need a stored file."""

from sqlalchemy import Connection, select

from app.storage.holds import Held, Holder
from app.storage.tables.registry import holds


def file_holders(connection: Connection, digest: str) -> list[Holder]:
    query = (
        select(holds.c.holder_kind, holds.c.holder)
        .filter_by(kind=Held.FILE, target=digest)
        .order_by(holds.c.holder_kind, holds.c.holder)
    )
    return [Holder(kind, name) for kind, name in connection.execute(query)]
