"""Queries on datasets. Their rows are files in the artifact store."""

from dataclasses import asdict, dataclass, field
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, delete, insert, select

from app.storage.holds import Held, Holder, add_hold, held_by, release_holds
from app.storage.paging import Paged, Paging, fetch_page
from app.storage.records import Record, new_id
from app.storage.tables.base import now
from app.storage.tables.registry import datasets


@dataclass(frozen=True, kw_only=True)
class Dataset(Record):
    id: str = field(default_factory=lambda: new_id("ds"))
    name: str
    kind: str
    rows: int
    digest: str
    read_as: dict[str, Any]
    labels: dict[str, int]
    preview: list[dict[str, Any]]
    warnings: list[str]
    created_at: datetime = field(default_factory=now)
    created_by: str | None

    @property
    def holder(self) -> Holder:
        """Holds its rows, and every file that quotes them."""
        return Holder("dataset", self.id)


def insert_dataset(connection: Connection, dataset: Dataset) -> None:
    connection.execute(insert(datasets).values(asdict(dataset)))
    add_hold(connection, dataset.holder, Held.FILE, dataset.digest)


def find_dataset(connection: Connection, dataset_id: str) -> Dataset | None:
    return Dataset.first(connection, select(datasets).filter_by(id=dataset_id))


def find_dataset_by_digest(connection: Connection, digest: str) -> Dataset | None:
    """Any one of the datasets that have these very rows."""
    return Dataset.first(connection, select(datasets).filter_by(digest=digest).limit(1))


def page_datasets(connection: Connection, paging: Paging, kind: str | None) -> Paged[Dataset]:
    query = select(datasets) if kind is None else select(datasets).filter_by(kind=kind)
    key = datasets.c.position
    return fetch_page(connection, query, key, paging, Dataset.from_row, descending=True)


def delete_dataset(connection: Connection, dataset: Dataset) -> set[str]:
    """Returns the digests of the files that it held."""
    files = held_by(connection, dataset.holder, Held.FILE)
    release_holds(connection, dataset.holder)
    connection.execute(delete(datasets).filter_by(id=dataset.id))
    return files
