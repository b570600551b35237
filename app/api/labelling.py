"""/v1/labelling/projects."""

from dataclasses import asdict
from datetime import datetime
from typing import Annotated

from pydantic import Field, StringConstraints

from app.api.http.dependencies import AppBackend, PageQuery
from app.api.http.routing import api_router, open_to
from app.api.http.schemas import Page, Reply, Request, example
from app.api.registry.jobs import Job
from app.services.admin.keys import Scope
from app.services.backend import Backend
from app.services.labelling import answering, asking, projects
from app.services.labelling.agreement import Agreement, measure_agreement
from app.storage.labelling import CurvePoint

router = api_router("labelling", "/labelling/projects", scopes=(Scope.WRITE,))


class ProjectRequest(projects.ProjectSettings):
    model_config = example(dataset="ds_0123456789abcdef", labels=["negative", "positive"])


class Progress(Reply, CurvePoint):
    """A point of the learning curve. Scores are on the gold dataset, and null without one."""

    documents: int = Field(description="How many have a label.")


class ProjectSummary(Reply):
    id: str
    name: str | None
    dataset: str
    gold_dataset: str | None
    labels: list[str]
    overlap: float
    lease_seconds: int
    seed: int
    rows: int
    revision: int = Field(description="How many batches of labels it has had.")
    warnings: list[str]
    created_at: datetime
    created_by: str | None


class Project(ProjectSummary):
    progress: Progress | None = None


class ProjectPage(Page):
    items: list[ProjectSummary]


class ProgressPage(Page):
    items: list[Progress]


class _FromAnnotator(Request):
    annotator: Annotated[str, StringConstraints(strip_whitespace=True)] | None = Field(
        None, min_length=1, max_length=100, description="By default, the name of the API key."
    )

    def who(self, backend: Backend) -> str:
        return self.annotator or backend.actor or "anonymous"


class QuestionsRequest(_FromAnnotator):
    model_config = example(annotator="first", documents=10, features=20)

    documents: int = Field(10, ge=0, le=100, description="How many to ask about.")
    features: int = Field(20, ge=0, le=500)


class QuestionsReply(Reply, asking.Asked):
    informed: bool = Field(
        description="False until every label has a feature or three documents. "
        "Until then the documents are random, and the features merely frequent."
    )
    expires_at: datetime = Field(description="When the documents may go to someone else.")


class LabelsRequest(answering.LabelBatch, _FromAnnotator):
    model_config = example(
        annotator="first",
        documents=[{"id": 0, "label": "positive"}],
        features=[{"text": "broke", "label": "negative"}],
    )


class LabelsReply(Reply):
    progress: Progress
    warnings: list[str]


class GivenLabel(Reply, answering.AnswerWithText):
    document: int | None = Field(description="Its id, or null for a feature.")


class GivenLabelPage(Page):
    items: list[GivenLabel]


class PublishRequest(projects.Publication):
    model_config = example(model="reviews")


@router.post("", status_code=201, openapi_extra=open_to(Scope.MANAGE))
def create_labelling_project(request: ProjectRequest, backend: AppBackend) -> Project:
    """Open a project on a dataset, which cannot be deleted while the project lasts."""
    return Project.model_validate(projects.create_project(backend, request))


@router.get("")
def list_labelling_projects(backend: AppBackend, paging: PageQuery) -> ProjectPage:
    """List projects, newest first."""
    return ProjectPage.model_validate(projects.list_projects(backend, paging))


@router.get("/{id}")
def get_labelling_project(id: str, backend: AppBackend) -> Project:
    """The project, with the latest point of its learning curve."""
    project, progress = projects.get_project(backend, id)
    return Project.model_validate({**asdict(project), "progress": progress})


@router.delete("/{id}", status_code=204, openapi_extra=open_to(Scope.MANAGE))
def delete_labelling_project(id: str, backend: AppBackend) -> None:
    """Erase a project and its labels. Versions published from it keep working."""
    projects.delete_project(backend, id)


@router.post("/{id}/questions")
def ask_questions(id: str, request: QuestionsRequest, backend: AppBackend) -> QuestionsReply:
    """The most informative documents and features. Asking again repeats unanswered documents."""
    asked = asking.ask(backend, id, request.who(backend), request.documents, request.features)
    return QuestionsReply.model_validate(asked)


@router.post("/{id}/labels")
def send_labels(id: str, request: LabelsRequest, backend: AppBackend) -> LabelsReply:
    """Label documents and features, replacing what this annotator said of them before."""
    return LabelsReply.model_validate(answering.answer(backend, id, request.who(backend), request))


@router.get("/{id}/labels")
def list_labels(id: str, backend: AppBackend, paging: PageQuery) -> GivenLabelPage:
    """List every annotator's labels and passes, oldest first."""
    return GivenLabelPage.model_validate(answering.list_answers(backend, id, paging))


@router.get("/{id}/curve")
def get_learning_curve(id: str, backend: AppBackend, paging: PageQuery) -> ProgressPage:
    """One point for each batch of labels, oldest first."""
    return ProgressPage.model_validate(projects.list_curve(backend, id, paging))


@router.get("/{id}/agreement")
def get_agreement(id: str, backend: AppBackend) -> Agreement:
    """Krippendorff's alpha over all annotators, and Cohen's kappa for each pair."""
    return measure_agreement(backend, id)


@router.post("/{id}/publish", status_code=202, openapi_extra=open_to(Scope.MANAGE))
def publish_labelling_project(id: str, request: PublishRequest, backend: AppBackend) -> Job:
    """Train the model's next version from the labels so far, as a `dualist` job."""
    return Job.model_validate(projects.publish(backend, id, request))
