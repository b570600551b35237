"""Opening, reading, publishing and deleting labelling projects."""

from collections.abc import Sequence

from pydantic import Field, field_validator
from sqlalchemy import Connection

from app.services.backend import Backend
from app.services.data.datasets import existing_dataset, load_corpus
from app.services.data.garbage import collect_garbage
from app.services.labelling.workspace import Gold, Workspace, forget, votes
from app.services.learning.training import TrainingRequest, submit_training
from app.storage import labelling
from app.storage.artifacts import Draft
from app.storage.datasets import Dataset
from app.storage.jobs import Job
from app.storage.labelling import Answer, CurvePoint, Project
from app.storage.paging import Paged, Paging
from syntagma.core.algorithm import Task
from syntagma.core.corpus import DatasetKind, LabelledText
from syntagma.core.errors import ConflictError, InvalidInputError, NotFoundError, TooLargeError
from syntagma.core.requests import Request
from syntagma.numeric.matrices import presence
from syntagma.tasks.classify.active.dualist import DUALIST, MAX_POOL_LABELS
from syntagma.tasks.classify.active.pool import Pool
from syntagma.tasks.classify.features.examples import label_targets
from syntagma.text.labels import Label, LabelMatcher, quote_some, refuse_lookalikes

# A server process holds the pool in memory, and refits on all of it in every round.
MAX_ROWS = 250_000
MAX_BYTES = 100_000_000


class ProjectSettings(Request):
    dataset: str = Field(description="The texts to label. Any labels that it has are not read.")
    labels: list[Label] | None = Field(
        None,
        min_length=2,
        max_length=MAX_POOL_LABELS,
        description="By default, those of `gold_dataset`.",
    )
    gold_dataset: str | None = Field(None, description="Labelled texts to score each round on.")
    name: str | None = Field(None, max_length=200)
    overlap: float = Field(
        0, ge=0, le=1, description="The share of documents that go to a second annotator."
    )
    lease_seconds: int = Field(
        1800, ge=1, le=7 * 86_400, description="How long a document waits for its annotator."
    )
    seed: int = Field(0, ge=0, lt=2**31)

    @field_validator("labels")
    @classmethod
    def _check_labels(cls, labels: list[str] | None) -> list[str] | None:
        refuse_lookalikes(labels or ())
        return labels


class Publication(Request):
    model: str = Field(description="The name of the model that gets a new version.")
    description: str | None = Field(None, max_length=2000)
    license: str | None = Field(None, max_length=500)


def create_project(backend: Backend, settings: ProjectSettings) -> Project:
    with backend.database.read() as connection:
        dataset, gold_dataset = _datasets(connection, settings)
    texts = load_corpus(backend, _within_limits(backend, dataset, "dataset")).texts()
    gold_rows: Sequence[LabelledText] = []
    if gold_dataset is not None:
        gold_rows = load_corpus(backend, _within_limits(backend, gold_dataset, "gold_dataset")).rows
    labels = _labels(settings, gold_rows)

    pool, gold = Pool.of(texts), None
    if gold_rows:
        features = presence(pool.vocabulary.count([row.text for row in gold_rows]))
        gold = Gold(features, label_targets(gold_rows, labels).argmax(axis=1))
    with backend.scratch.folder() as folder:
        Workspace(pool, gold).to_artifact().write(folder / "pool")
        draft = backend.artifacts.send_ahead(Draft.of(folder / "pool"))
        project = Project(
            **settings.model_dump(exclude={"labels"}),
            labels=labels,
            rows=len(texts),
            pool_digest=draft.digest,
            warnings=_warnings(pool, gold_rows),
            created_by=backend.actor,
        )
        with backend.database.write_registry() as connection:
            _datasets(connection, settings)  # either may have been deleted meanwhile
            backend.artifacts.put(draft)
            labelling.insert_project(connection, project)
    return project


def existing_project(connection: Connection, project_id: str, *, lock: bool = False) -> Project:
    project = labelling.find_project(connection, project_id, lock=lock)
    if project is None:
        raise NotFoundError(
            f"There is no labelling project {project_id[:120]!r}. "
            "GET /v1/labelling/projects lists them.",
            code="project_not_found",
        )
    return project


def read_answers(backend: Backend, project_id: str) -> tuple[Project, list[Answer]]:
    with backend.database.read() as connection:
        project = existing_project(connection, project_id)
        return project, labelling.all_answers(connection, project_id)


def get_project(backend: Backend, project_id: str) -> tuple[Project, CurvePoint | None]:
    with backend.database.read() as connection:
        project = existing_project(connection, project_id)
        return project, labelling.latest_point(connection, project_id)


def list_projects(backend: Backend, paging: Paging) -> Paged[Project]:
    with backend.database.read() as connection:
        return labelling.page_projects(connection, paging)


def list_curve(backend: Backend, project_id: str, paging: Paging) -> Paged[CurvePoint]:
    with backend.database.read() as connection:
        return labelling.page_curve(connection, existing_project(connection, project_id).id, paging)


def delete_project(backend: Backend, project_id: str) -> None:
    with backend.database.write_registry() as connection:
        project = existing_project(connection, project_id, lock=True)
        labelling.delete_project(connection, project)
    forget(backend, project)
    collect_garbage(backend, among={project.pool_digest})


def publish(backend: Backend, project_id: str, publication: Publication) -> Job:
    """Train a version from the answers so far, which it records as its parameters."""
    project, answers = read_answers(backend, project_id)
    documents, features = votes(project, answers)
    if bare := [label for label in project.labels if not documents[label] and not features[label]]:
        raise ConflictError(
            f"No document or feature has the label {quote_some(bare)} yet. Label one first.",
            code="labels_missing",
        )
    request = TrainingRequest(
        task=Task.CLASSIFIER,
        algorithm=DUALIST.name,
        dataset=project.dataset,
        dev_dataset=project.gold_dataset,
        params={"documents": documents, "features": features, "rows": project.rows},
        description=publication.description or f"Revision {project.revision} of {project.id}.",
        license=publication.license,
    )
    return submit_training(backend, publication.model, request)


def _datasets(connection: Connection, settings: ProjectSettings) -> tuple[Dataset, Dataset | None]:
    dataset, gold = existing_dataset(connection, settings.dataset), settings.gold_dataset
    if gold is None:
        return dataset, None
    return dataset, existing_dataset(connection, gold, (DatasetKind.LABELLED,), "gold_dataset")


def _within_limits(backend: Backend, dataset: Dataset, field: str) -> Dataset:
    if dataset.rows > MAX_ROWS or backend.artifacts.path(dataset.digest).stat().st_size > MAX_BYTES:
        raise TooLargeError(
            f"{field}: a project takes at most {MAX_ROWS:,} rows and {MAX_BYTES // 10**6} MB. "
            "Upload a random sample."
        )
    return dataset


def _labels(settings: ProjectSettings, gold: Sequence[LabelledText]) -> list[str]:
    if odd := [number for number, row in enumerate(gold, 1) if len(row.labels) != 1]:
        raise InvalidInputError(f"gold_dataset: row {odd[0]} does not have exactly one label.")
    in_gold = sorted({row.labels[0] for row in gold})
    labels = settings.labels or in_gold
    if not 2 <= len(labels) <= MAX_POOL_LABELS:
        raise InvalidInputError(
            f"labels: give 2 to {MAX_POOL_LABELS} labels, or a `gold_dataset` that has so many."
        )
    matcher = LabelMatcher(labels)
    if unknown := [label for label in in_gold if matcher.find(label) is None]:
        raise InvalidInputError(
            f"gold_dataset: it has the label {quote_some(unknown)}, which `labels` lacks.",
            code="labels_do_not_match",
        )
    return labels


def _warnings(pool: Pool, gold: Sequence[LabelledText]) -> list[str]:
    warnings = []
    if unasked := int((~pool.askable).sum()):
        warnings.append(f"Blank and repeated texts are never asked about; there are {unasked:,}.")
    texts = set(pool.texts)
    if shared := sum(row.text in texts for row in gold):
        warnings.append(
            f"The pool holds {shared:,} of the gold texts, so the score may be too high."
        )
    return warnings
