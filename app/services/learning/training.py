"""Training any algorithm of the catalog as a job."""

from collections.abc import Mapping
from dataclasses import dataclass
from importlib.util import find_spec
from typing import Any

from pydantic import Field, ValidationError
from sqlalchemy import Connection

from app.services.backend import Backend
from app.services.data.contamination import fingerprints_to_keep
from app.services.data.datasets import existing_dataset, load_corpus
from app.services.jobs.queue import enqueue
from app.services.jobs.run import Commit, JobRun
from app.services.registry.models import check_accepts
from app.services.registry.registration import registration, save_and_reload
from app.services.support.names import exact_versions
from app.storage.artifacts import Draft
from app.storage.datasets import Dataset
from app.storage.holds import Held
from app.storage.jobs import Job
from app.storage.versions import Origin, VersionContent
from syntagma.catalog import find_algorithm
from syntagma.core.algorithm import (
    AnyAlgorithm,
    DatasetRef,
    ModelRef,
    Params,
    Task,
    Trained,
    Training,
    stage,
)
from syntagma.core.artifact import FORMAT_VERSION
from syntagma.core.corpus import Corpus, DatasetKind
from syntagma.core.errors import InvalidInputError
from syntagma.core.references import references, with_references
from syntagma.core.requests import Request
from syntagma.core.validation import describe_faults


class TrainingRequest(Request):
    task: Task
    algorithm: str = Field(description="One of GET /v1/algorithms.")
    dataset: str | None = Field(None, description="Needed by every algorithm that learns.")
    dev_dataset: str | None = Field(None, description="Held-out data to tune on and report.")
    params: dict[str, Any] = Field(default_factory=dict)
    description: str | None = Field(None, max_length=2000)
    license: str | None = Field(None, max_length=500)


@dataclass(frozen=True)
class Plan:
    """A request that has been checked, with the models and datasets that it names found."""

    algorithm: AnyAlgorithm
    params: Params  # every model reference in it is an exact version
    dependencies: dict[str, str]
    datasets: dict[str, Dataset]  # by role

    def needs(self) -> list[tuple[Held, str]]:
        models = [(Held.MODEL, model) for model in self.dependencies.values()]
        return [*models, *((Held.DATASET, dataset.id) for dataset in self.datasets.values())]

    def corpora(self, backend: Backend) -> dict[str, Corpus[Any]]:
        return {role: load_corpus(backend, dataset) for role, dataset in self.datasets.items()}

    def train(self, training: Training) -> Trained:
        assert self.algorithm.train is not None
        return self.algorithm.train(training, self.params)


def submit_training(backend: Backend, name: str, request: TrainingRequest) -> Job:
    with backend.database.write_registry() as connection:
        plan = plan_training(connection, request)
        check_accepts(connection, name, request.task)
        pinned = request.model_copy(update={"params": plan.params.model_dump(mode="json")})
        return enqueue(backend, connection, "train", name, pinned, plan.needs())


def plan_training(connection: Connection, request: TrainingRequest) -> Plan:
    algorithm = find_algorithm(request.task, request.algorithm)
    _check_trainable(algorithm, request)
    params = validate_params(algorithm, request.params)
    dependencies = exact_versions(connection, references(params, ModelRef))
    wanted = {
        "dataset": (request.dataset, DatasetRef(algorithm.trains_on)),
        "dev_dataset": (request.dev_dataset, DatasetRef(algorithm.evaluator.kinds)),
        **references(params, DatasetRef),
    }
    datasets = {
        role: existing_dataset(connection, dataset_id, marker.kinds, role)
        for role, (dataset_id, marker) in wanted.items()
        if dataset_id is not None
    }
    pinned = with_references(params.model_dump(mode="json"), dependencies)
    return Plan(algorithm, validate_params(algorithm, pinned), dependencies, datasets)


def run_training(run: JobRun) -> Commit:
    request = TrainingRequest.model_validate(run.job.request)
    run.progress(0, "reading the data")
    with run.backend.database.read() as connection:
        plan = plan_training(connection, request)
    corpora = plan.corpora(run.backend)
    digests = {role: dataset.digest for role, dataset in plan.datasets.items()}
    fingerprints_to_keep(corpora, digests.values()).tofile(run.folder / "fingerprints")
    train = corpora.pop("dataset", Corpus[Any](DatasetKind.TEXT, []))
    dev = corpora.pop("dev_dataset", None)
    dependencies = run.backend.models.get_all(plan.dependencies)
    checkpoints = run.folder / "checkpoints"
    checkpoints.mkdir(exist_ok=True)
    progress = stage(run.progress, 0.02, 0.92)
    trained = plan.train(Training(train, dev, dependencies, corpora, progress, checkpoints))

    run.progress(0.92, "checking the model")
    artifact, model = save_and_reload(plan.algorithm, trained, dependencies, run.folder)
    metrics, warnings = dict(trained.metrics), list(trained.warnings)
    if dev is not None:
        evaluation = plan.algorithm.evaluator.run(model, dev)
        metrics["dev"] = evaluation.metrics
        warnings += evaluation.warnings
    seen = Draft.of(run.folder / "fingerprints")
    content = VersionContent(
        task=request.task,
        algorithm=request.algorithm,
        params=request.params,
        dependencies=plan.dependencies,
        data_digests=digests,
        metrics=metrics,
        warnings=warnings,
        description=request.description,
        license=request.license,
        artifact_digest=artifact.digest,
        artifact_bytes=artifact.size,
        fingerprints_digest=seen.digest,
        format_version=FORMAT_VERSION,
    )
    return registration(run, content, Origin.TRAINED, [artifact, seen])


def _check_trainable(algorithm: AnyAlgorithm, request: TrainingRequest) -> None:
    if algorithm.train is None:
        raise InvalidInputError(
            f"algorithm: {algorithm.name} models are imported, not trained.", code="not_trainable"
        )
    if algorithm.needs_torch and find_spec("torch") is None:
        raise InvalidInputError(
            f"algorithm: training {algorithm.name} needs PyTorch. "
            "In the project's folder, run: pip install '.[train]'",
            code="missing_extra",
        )
    if algorithm.trains_on and not algorithm.dataset_optional and request.dataset is None:
        kinds = " or ".join(algorithm.trains_on)
        raise InvalidInputError(f"dataset: {algorithm.name} needs a dataset of kind {kinds}.")
    if not algorithm.trains_on and request.dataset is not None:
        raise InvalidInputError(
            f"dataset: {algorithm.name} is built from its parameters alone; leave this out."
        )


def validate_params(algorithm: AnyAlgorithm, params: Mapping[str, Any]) -> Params:
    schema: type[Params] = algorithm.params
    try:
        return schema.model_validate(params)
    except ValidationError as error:
        raise InvalidInputError(
            f"{describe_faults(error.errors(), ('params',))} "
            f"The parameters of {algorithm.name} are: {', '.join(schema.model_fields)}.",
            code="invalid_params",
        ) from None
