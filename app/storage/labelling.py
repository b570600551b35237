"""Queries on labelling projects. Lock a project before changing any of its rows."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from datetime import datetime

from sqlalchemy import Connection, delete, insert, or_, select, update

from app.storage.holds import Held, Holder, add_hold, release_holds
from app.storage.paging import Paged, Paging, fetch_page
from app.storage.records import Record, new_id
from app.storage.tables.base import now
from app.storage.tables.labelling import answers, curve, leases, projects


@dataclass(frozen=True, kw_only=True)
class Project(Record):
    id: str = field(default_factory=lambda: new_id("lp"))
    name: str | None
    dataset: str
    gold_dataset: str | None
    labels: list[str]
    overlap: float
    lease_seconds: int
    seed: int
    rows: int
    pool_digest: str
    warnings: list[str]
    revision: int = 0  # counts the batches of answers
    created_at: datetime = field(default_factory=now)
    created_by: str | None


@dataclass(frozen=True, kw_only=True)
class Answer(Record):
    annotator: str
    document: int | None = None
    feature: str | None = None
    label: str | None  # None: the annotator passed
    created_at: datetime = field(default_factory=now)


@dataclass(frozen=True)
class Lease(Record):
    annotator: str
    document: int


@dataclass(frozen=True, kw_only=True)
class CurvePoint(Record):
    revision: int
    documents: int
    features: int
    accuracy: float | None
    macro_f1: float | None
    created_at: datetime = field(default_factory=now)


def insert_project(connection: Connection, project: Project) -> None:
    connection.execute(insert(projects).values(asdict(project)))
    add_hold(connection, _holder(project), Held.FILE, project.pool_digest)
    for dataset in filter(None, (project.dataset, project.gold_dataset)):
        add_hold(connection, _holder(project), Held.DATASET, dataset)


def find_project(connection: Connection, project_id: str, *, lock: bool = False) -> Project | None:
    """With `lock`, other writers of the project wait until this transaction ends."""
    query = select(projects).filter_by(id=project_id)
    return Project.first(connection, query.with_for_update() if lock else query)


def page_projects(connection: Connection, paging: Paging) -> Paged[Project]:
    key = projects.c.position
    return fetch_page(connection, select(projects), key, paging, Project.from_row, descending=True)


def delete_project(connection: Connection, project: Project) -> None:
    release_holds(connection, _holder(project))
    connection.execute(delete(projects).filter_by(id=project.id))


def save_answers(
    connection: Connection, project: Project, annotator: str, batch: Sequence[Answer]
) -> Project:
    """Replace what the annotator said before of the same items, and end their leases on them."""
    documents = [answer.document for answer in batch if answer.document is not None]
    features = [answer.feature for answer in batch if answer.feature is not None]
    own = {"project": project.id, "annotator": annotator}
    same_item = or_(answers.c.document.in_(documents), answers.c.feature.in_(features))
    connection.execute(delete(answers).filter_by(**own).where(same_item))
    connection.execute(delete(leases).filter_by(**own).where(leases.c.document.in_(documents)))
    connection.execute(insert(answers), [asdict(answer) | own for answer in batch])
    revision = project.revision + 1
    connection.execute(update(projects).filter_by(id=project.id).values(revision=revision))
    return replace(project, revision=revision)


def all_answers(connection: Connection, project_id: str) -> list[Answer]:
    query = select(answers).filter_by(project=project_id).order_by(answers.c.position)
    return [Answer.from_row(row) for row in connection.execute(query)]


def page_answers(connection: Connection, project_id: str, paging: Paging) -> Paged[Answer]:
    query = select(answers).filter_by(project=project_id)
    return fetch_page(connection, query, answers.c.position, paging, Answer.from_row)


def live_leases(connection: Connection, project_id: str) -> list[Lease]:
    query = select(leases).filter_by(project=project_id).where(leases.c.expires_at > now())
    return [Lease.from_row(row) for row in connection.execute(query.order_by(leases.c.document))]


def replace_leases(
    connection: Connection,
    project_id: str,
    annotator: str,
    documents: Sequence[int],
    expires_at: datetime,
) -> None:
    """Lease exactly these documents to the annotator, and forget all expired leases."""
    over = or_(leases.c.annotator == annotator, leases.c.expires_at <= now())
    connection.execute(delete(leases).filter_by(project=project_id).where(over))
    lease = {"project": project_id, "annotator": annotator, "expires_at": expires_at}
    if documents:
        connection.execute(insert(leases), [lease | {"document": row} for row in documents])


def insert_point(connection: Connection, project_id: str, point: CurvePoint) -> None:
    connection.execute(insert(curve).values(project=project_id, **asdict(point)))


def page_curve(connection: Connection, project_id: str, paging: Paging) -> Paged[CurvePoint]:
    query = select(curve).filter_by(project=project_id)
    return fetch_page(connection, query, curve.c.revision, paging, CurvePoint.from_row)


def latest_point(connection: Connection, project_id: str) -> CurvePoint | None:
    query = select(curve).filter_by(project=project_id).order_by(curve.c.revision.desc())
    return CurvePoint.first(connection, query.limit(1))


def _holder(project: Project) -> Holder:
    return Holder("labelling project", project.id)
