"""Scoring a version on a dataset, alone or against a baseline, as a job."""

from dataclasses import asdict
from typing import Any

from pydantic import Field
from sqlalchemy import Connection

from app.services.backend import Backend
from app.services.data.contamination import Overlap, find_overlap, overlap_warnings
from app.services.data.datasets import existing_dataset, get_dataset, load_corpus
from app.services.jobs.queue import enqueue
from app.services.jobs.run import Commit, JobRun
from app.services.learning.mistakes import write_mistakes
from app.services.learning.training import Plan, TrainingRequest, plan_training
from app.services.support.names import resolve
from app.storage.artifacts import Draft
from app.storage.holds import Held, add_hold
from app.storage.jobs import Job
from app.storage.versions import Version
from syntagma.catalog import find_algorithm
from syntagma.core.algorithm import Progress, Task, Training, stage
from syntagma.core.corpus import Corpus
from syntagma.core.errors import InvalidInputError
from syntagma.core.evaluation import Evaluation
from syntagma.core.requests import Request
from syntagma.numeric.scores.bootstrap import paired_bootstrap
from syntagma.text.cross_validation import fold_rows, join_folds, split_folds


class EvaluationRequest(Request):
    model: str
    dataset: str
    baseline: str | None = Field(None, description="A model to compare with, by paired bootstrap.")
    folds: int | None = Field(
        None,
        ge=2,
        le=20,
        description="Cross-validate: retrain with the version's algorithm and parameters on all "
        "folds but one, and score that one, in turn.",
    )
    samples: int = Field(2000, ge=100, le=100_000, description="Bootstrap resamplings.")
    seed: int = Field(0, ge=0, lt=2**31)
    allow_different_vocabularies: bool = Field(
        False, description="Compare perplexities although the models predict different words."
    )


def submit_evaluation(backend: Backend, request: EvaluationRequest) -> Job:
    with backend.database.write_registry() as connection:
        model = resolve(connection, request.model)
        pinned = {"model": model}
        if request.baseline is not None:
            pinned["baseline"] = resolve(connection, request.baseline, (model.task,))
        needs = [(Held.DATASET, request.dataset)]
        for version in pinned.values():
            kinds = find_algorithm(version.task, version.algorithm).evaluator.kinds
            existing_dataset(connection, request.dataset, kinds)
            needs.append((Held.MODEL, version.model))
            if request.folds:
                needs += _retraining(connection, version, request.dataset).needs()
        exact = request.model_copy(update={role: v.model for role, v in pinned.items()})
        return enqueue(backend, connection, "evaluate", model.name, exact, needs)


def run_evaluation(run: JobRun) -> Commit:
    request = EvaluationRequest.model_validate(run.job.request)
    corpus = load_corpus(run.backend, get_dataset(run.backend, request.dataset))
    scorer = _Scorer(run.backend, request, corpus)
    share = 0.9 if request.baseline is None else 0.45
    evaluation, folds = scorer.score(request.model, stage(run.progress, 0, share))
    result: dict[str, Any] = {
        "model": request.model,
        "dataset": request.dataset,
        "primary_metric": evaluation.primary,
        "metrics": evaluation.metrics,
    }
    if request.folds:
        result["folds"] = [fold.metrics for fold in folds]
    else:
        result["overlap"] = asdict(scorer.overlaps[request.model])
    baseline = None
    if request.baseline is not None:
        baseline, _ = scorer.score(request.baseline, stage(run.progress, share, 0.9))
        if evaluation.basis != baseline.basis:
            scorer.warnings.append(_different_vocabularies(request))
        comparison = paired_bootstrap(
            evaluation,
            baseline,
            samples=request.samples,
            seed=request.seed,
            progress=stage(run.progress, 0.9, 1),
        )
        result["baseline"] = request.baseline
        result["baseline_metrics"] = baseline.metrics
        result["comparison"] = asdict(comparison)
    result["warnings"] = list(dict.fromkeys(scorer.warnings))
    counts = write_mistakes(run.folder / "mistakes", corpus, evaluation, baseline)
    if counts is None:
        return lambda connection: result | {"mistakes": None}
    draft = run.backend.artifacts.send_ahead(Draft.of(run.folder / "mistakes"))

    def commit(connection: Connection) -> dict[str, Any]:
        run.backend.artifacts.put(draft)
        add_hold(
            connection,
            existing_dataset(connection, request.dataset).holder,
            Held.FILE,
            draft.digest,
        )
        return result | {"mistakes": {"file": draft.digest, **counts}}

    return commit


class _Scorer:
    def __init__(self, backend: Backend, request: EvaluationRequest, corpus: Corpus[Any]) -> None:
        self.backend = backend
        self.request = request
        self.corpus = corpus
        self.warnings: list[str] = []
        self.overlaps: dict[str, Overlap] = {}

    def score(self, reference: str, progress: Progress) -> tuple[Evaluation, list[Evaluation]]:
        """The evaluation of one model, and of each of its folds if there are any."""
        progress(0, f"scoring {reference}")
        version = self.backend.models.resolve(reference)
        folds = []
        if self.request.folds:
            folds = self._cross_validate(version, self.request.folds, progress)
            rows = fold_rows(self.corpus, self.request.folds, self.request.seed)
            evaluation = join_folds(folds, rows)
        else:
            evaluator = find_algorithm(version.task, version.algorithm).evaluator
            evaluation = evaluator.run(self.backend.models.load(version), self.corpus)
            overlap = find_overlap(self.backend, version, self.corpus.texts())
            self.overlaps[reference] = overlap
            self.warnings += overlap_warnings(overlap, version.model, len(self.corpus.rows))
        self.warnings += [f"{version.model}: {warning}" for warning in evaluation.warnings]
        return evaluation, folds

    def _cross_validate(self, version: Version, folds: int, progress: Progress) -> list[Evaluation]:
        with self.backend.database.read() as connection:
            plan = _retraining(connection, version, self.request.dataset)
        dependencies = self.backend.models.get_all(plan.dependencies)
        further = plan.corpora(self.backend)
        del further["dataset"]
        evaluations = []
        for fold, (train, test) in enumerate(split_folds(self.corpus, folds, self.request.seed)):
            report = stage(progress, fold / folds, (fold + 1) / folds, f"fold {fold + 1}: ")
            trained = plan.train(Training(train, None, dependencies, further, report))
            model = plan.algorithm.load(trained.artifact, dependencies)
            evaluations.append(plan.algorithm.evaluator.run(model, test))
        return evaluations


def _retraining(connection: Connection, version: Version, dataset: str) -> Plan:
    request = TrainingRequest(
        task=Task(version.task), algorithm=version.algorithm, dataset=dataset, params=version.params
    )
    return plan_training(connection, request)


def _different_vocabularies(request: EvaluationRequest) -> str:
    fact = (
        f"{request.model} and {request.baseline} have different vocabularies or preprocessing, so "
        "their perplexities measure different things: the smaller vocabulary is favoured."
    )
    if not request.allow_different_vocabularies:
        raise InvalidInputError(
            f"{fact} Set allow_different_vocabularies to compare them anyway.",
            code="different_vocabularies",
        )
    return fact
