"""Training and evaluation, and the algorithms that they offer."""

from typing import Any

from pydantic import Field

from app.api.http.dependencies import AppBackend, PageQuery
from app.api.http.routing import ANY_SCOPE, api_router, open_to
from app.api.http.schemas import Page, Reply, example
from app.api.registry.jobs import Job
from app.services.learning.evaluation import EvaluationRequest, submit_evaluation
from app.services.learning.mistakes import EvaluatedRow, RowChoice, list_rows
from app.services.learning.training import TrainingRequest, submit_training
from syntagma.catalog import ALGORITHMS, KindName
from syntagma.core.algorithm import AnyAlgorithm, Task

router = api_router("training")

_EXAMPLE_DATASET = "ds_0123456789abcdef"


class TrainRequest(TrainingRequest):
    model_config = example(
        task="classifier", algorithm="logistic_regression", dataset=_EXAMPLE_DATASET
    )


class EvaluateRequest(EvaluationRequest):
    model_config = example(model="en-sentiment", dataset=_EXAMPLE_DATASET)


class Algorithm(Reply):
    task: Task
    name: str
    summary: str
    params_schema: dict[str, Any] = Field(description="The JSON Schema of `params`.")
    trainable: bool
    needs_torch: bool = Field(description="Training needs the `train` extra.")
    trains_on: list[KindName]
    evaluates_on: list[KindName]
    import_formats: list[str]
    export_formats: list[str]


class AlgorithmPage(Page):
    items: list[Algorithm]


class EvaluatedRowPage(Page):
    items: list[EvaluatedRow]


@router.post("/models/{name}/train", status_code=202)
def train_model(name: str, request: TrainRequest, backend: AppBackend) -> Job:
    """Train the model's next version. The job's `result.model` names it."""
    return Job.model_validate(submit_training(backend, name, request))


@router.post("/evaluations", status_code=202)
def evaluate_model(request: EvaluateRequest, backend: AppBackend) -> Job:
    """Score a version on a dataset. The job's id also names the evaluation in a promotion."""
    return Job.model_validate(submit_evaluation(backend, request))


@router.get("/evaluations/{id}/rows")
def list_evaluated_rows(
    id: str, backend: AppBackend, paging: PageQuery, only: RowChoice = RowChoice.WRONG
) -> EvaluatedRowPage:
    """List the rows that the model got `wrong`, in the dataset's order.

    With a baseline, `only` may also choose the rows where the two gave `different` answers, where
    only the model was right (`fixed`), or where only the baseline was (`broken`).
    """
    return EvaluatedRowPage.model_validate(list_rows(backend, id, only, paging))


@router.get("/algorithms", openapi_extra=open_to(*ANY_SCOPE))
def list_algorithms(task: Task | None = None) -> AlgorithmPage:
    """List every algorithm with its parameters, on one page."""
    items = [_describe(algorithm) for algorithm in ALGORITHMS if task in (None, algorithm.task)]
    return AlgorithmPage(items=items, next_cursor=None)


def _describe(algorithm: AnyAlgorithm) -> Algorithm:
    return Algorithm(
        task=algorithm.task,
        name=algorithm.name,
        summary=algorithm.summary,
        params_schema=algorithm.params.model_json_schema(),
        trainable=algorithm.train is not None,
        needs_torch=algorithm.needs_torch,
        trains_on=list(algorithm.trains_on),
        evaluates_on=list(algorithm.evaluator.kinds),
        import_formats=list(algorithm.importers),
        export_formats=list(algorithm.exporters),
    )
