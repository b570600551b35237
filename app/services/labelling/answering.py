"""Takes an annotator's labels, refits the model, and adds a point to the learning curve."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import accumulate
from typing import Annotated, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

from app.services.backend import Backend
from app.services.labelling.projects import existing_project
from app.services.labelling.workspace import open_workspace, questions_after, votes
from app.storage import labelling
from app.storage.labelling import Answer, CurvePoint, Project
from app.storage.paging import Paged, Paging
from syntagma.core.errors import InvalidInputError
from syntagma.tasks.classify.active.dualist import absent_features_warning
from syntagma.text.labels import LabelMatcher, quote_some
from syntagma.text.normalize import fold

_PAGE_CHARACTERS = 10_000_000

MAX_BATCH = 1000

_PASS = "Null passes on it, and takes back any label that this annotator gave it."


def _plain_feature(text: str) -> str:
    if not (plain := " ".join(fold(text).split())) or len(plain) > 200:
        raise ValueError("must be a word or two, of 1 to 200 characters")
    return plain


class DocumentLabel(BaseModel):
    model_config = ConfigDict(extra="forbid")

    id: int = Field(ge=0, description="The document's row in the dataset, counted from 0.")
    label: str | None = Field(description=_PASS)


class FeatureLabel(BaseModel):
    model_config = ConfigDict(extra="forbid")

    text: Annotated[str, Field(max_length=200), AfterValidator(_plain_feature)] = Field(
        description="A word or a pair of words, whether or not it was asked about."
    )
    label: str | None = Field(description=_PASS)


class LabelBatch(BaseModel):
    model_config = ConfigDict(extra="forbid")

    documents: list[DocumentLabel] = Field(default_factory=list, max_length=MAX_BATCH)
    features: list[FeatureLabel] = Field(default_factory=list, max_length=MAX_BATCH)

    @model_validator(mode="after")
    def _is_not_empty(self) -> Self:
        if not self.documents and not self.features:
            raise ValueError("give at least one of `documents` and `features`")
        return self


@dataclass(frozen=True)
class Answered:
    progress: CurvePoint
    warnings: Sequence[str]


@dataclass(frozen=True)
class AnswerWithText:
    annotator: str
    document: int | None
    text: str  # of the document, or else the feature
    label: str | None
    created_at: datetime


def answer(backend: Backend, project_id: str, annotator: str, batch: LabelBatch) -> Answered:
    """The whole batch is stored, or none of it."""
    with backend.database.write() as connection:
        project = existing_project(connection, project_id, lock=True)
        given = _checked(project, annotator, batch)
        project = labelling.save_answers(connection, project, annotator, given)
        answers = labelling.all_answers(connection, project_id)

    workspace = open_workspace(backend, project)
    accuracy = macro_f1 = None
    if workspace.gold is not None:
        model = questions_after(backend, project, answers).model
        accuracy, macro_f1 = workspace.gold.score(model, project.labels)
    documents, features = votes(project, answers)
    point = CurvePoint(
        revision=project.revision,
        documents=len(set().union(*documents.values())),
        features=len(set().union(*features.values())),
        accuracy=accuracy,
        macro_f1=macro_f1,
    )
    with backend.database.write() as connection:
        existing_project(connection, project_id, lock=True)  # it may have been deleted meanwhile
        labelling.insert_point(connection, project_id, point)
    labelled = [feature.text for feature in batch.features if feature.label is not None]
    return Answered(point, absent_features_warning(workspace.pool, labelled))


def list_answers(backend: Backend, project_id: str, paging: Paging) -> Paged[AnswerWithText]:
    """A page of long texts ends early, so that its size in memory is bounded."""
    with backend.database.read() as connection:
        project = existing_project(connection, project_id)
        page = labelling.page_answers(connection, project_id, paging)
    texts = open_workspace(backend, project).pool.texts
    items = [
        AnswerWithText(
            item.annotator,
            item.document,
            str(item.feature) if item.document is None else texts[item.document],
            item.label,
            item.created_at,
        )
        for item in page.items
    ]
    sizes = accumulate(len(item.text) for item in items)
    fitting = max(sum(size <= _PAGE_CHARACTERS for size in sizes), 1)
    if fitting < len(items):
        return list_answers(backend, project_id, Paging(fitting, paging.cursor))
    return Paged(items, page.next_cursor)


def _checked(project: Project, annotator: str, batch: LabelBatch) -> list[Answer]:
    matcher = LabelMatcher(project.labels)

    def known(label: str | None, field: str) -> str | None:
        if label is None:
            return None
        if (number := matcher.find(label)) is None:
            raise InvalidInputError(
                f"{field}.label: {label[:60]!r} is not one of {quote_some(project.labels)}.",
                code="unknown_label",
            )
        return project.labels[number]

    given: dict[str, Answer] = {}  # by field
    for index, document in enumerate(batch.documents):
        field = f"documents[{index}]"
        if document.id >= project.rows:
            raise InvalidInputError(f"{field}.id: the documents are 0 to {project.rows - 1}.")
        label = known(document.label, field)
        given[field] = Answer(annotator=annotator, document=document.id, label=label)
    for index, feature in enumerate(batch.features):
        field = f"features[{index}]"
        label = known(feature.label, field)
        given[field] = Answer(annotator=annotator, feature=feature.text, label=label)

    distinct: dict[tuple[int | None, str | None], Answer] = {}
    for field, item in given.items():
        if distinct.setdefault((item.document, item.feature), item).label != item.label:
            raise InvalidInputError(f"{field}: it has another label earlier in this request.")
    return list(distinct.values())
