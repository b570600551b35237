"""Ids for the rows of a dataset whose file had none, so that no load overwrites another.

Such a dataset numbers its rows from 1. The first in a collection keeps those numbers as ids, and
each later one puts a prefix from its digest before them. Its earlier load jobs say which is first.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import takewhile

from pydantic import BaseModel
from sqlalchemy import Connection

from app.storage import documents
from app.storage.collections import Collection
from app.storage.datasets import Dataset
from app.storage.documents import Content
from app.storage.jobs import JobStatus

_PREFIX_DIGITS = 16


class Numbering(BaseModel):
    """How one load names its rows. It is settled on submission, so every attempt agrees."""

    digest: str
    keeps_numbers: bool = True
    is_repeat: bool = False  # every row had its place once, so what is there now is a later edit

    @property
    def prefix(self) -> str:
        return f"{self.digest[:_PREFIX_DIGITS]}-"


@dataclass(frozen=True)
class EarlierLoad:
    status: str
    digest: str | None  # None if the dataset is gone, and its job did not record it
    keeps_numbers: bool
    may_have_overwritten: bool = False  # as loads of release 0.1.0 did


@dataclass(frozen=True)
class Placed:
    contents: list[Content]  # to write, under their final ids
    prefixed: int
    edited: int  # rows left out, because their document has been changed since


def is_numbered(dataset: Dataset) -> bool:
    return "id" not in dataset.read_as.get("columns", {})


def choose_numbering(
    digest: str, collection: Collection, earlier: Sequence[EarlierLoad]
) -> Numbering:
    """`earlier` has the collection's loads of numbered datasets, the newest first."""
    same = next((load for load in earlier if load.digest in (digest, None)), None)
    if same is not None and not same.keeps_numbers:
        return Numbering(digest=digest, keeps_numbers=False)
    plain = [load for load in earlier if load.keeps_numbers]
    if same is None:
        taken = any(_holds_numbers(load, collection) for load in plain)
        return Numbering(digest=digest, keeps_numbers=not taken)
    undisturbed = takewhile(lambda load: load.digest == digest, plain)
    is_repeat = any(
        load.status == JobStatus.SUCCEEDED and not load.may_have_overwritten for load in undisturbed
    )
    return Numbering(digest=digest, is_repeat=is_repeat)


def _holds_numbers(load: EarlierLoad, collection: Collection) -> bool:
    if load.status == JobStatus.SUCCEEDED:
        return collection.documents > 0
    return load.status in (JobStatus.QUEUED, JobStatus.RUNNING)


def place(
    connection: Connection, locked: Collection, contents: Sequence[Content], numbering: Numbering
) -> Placed:
    """Give each row an id that is free, or that holds this very row already."""
    numbers = [content.id for content in contents]
    ids = [numbering.prefix + number for number in numbers] + numbers * numbering.keeps_numbers
    stored = documents.written(connection, locked, ids)
    placed, prefixed = [], 0
    for content in contents:
        chosen = content._replace(id=_choose_id(content, stored, numbering))
        if not differs(chosen, stored):
            placed.append(chosen)
            prefixed += chosen.id != content.id
    return Placed(placed, prefixed, len(contents) - len(placed))


def _choose_id(content: Content, stored: Mapping[str, Content], numbering: Numbering) -> str:
    prefixed = numbering.prefix + content.id
    if not numbering.keeps_numbers or prefixed in stored:
        return prefixed
    return prefixed if differs(content, stored) and not numbering.is_repeat else content.id


def differs(content: Content, stored: Mapping[str, Content]) -> bool:
    """Whether its id holds another document."""
    other = stored.get(content.id)
    if other is None or other.text is None:
        return False
    return _given(other) != _given(content)


def _given(content: Content) -> tuple[str | None, str, str]:
    return content.text, content.metadata, content.sections
