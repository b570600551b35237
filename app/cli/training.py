"""`syntagma train` and `syntagma evaluate`."""

from typing import Annotated, Any

import typer

from app.cli.flags import JsonFlag, loose_json, validated, with_flags
from app.cli.output import print_table
from app.cli.reports import print_evaluation, print_training
from app.cli.session import choose_kind, complete, dataset_id, local_backend
from app.services.learning.evaluation import EvaluationRequest, submit_evaluation
from app.services.learning.training import TrainingRequest, submit_training, validate_params
from app.services.registry.models import get_version
from app.services.support.names import check_name
from syntagma.catalog import ALGORITHMS, KindName, find_algorithm
from syntagma.core.algorithm import AnyAlgorithm, Task
from syntagma.core.errors import InvalidInputError
from syntagma.formats.reader import ReadOptions

_DATA_HELP = "A file to upload, or a dataset's id."
_DEFAULT_ALGORITHM = "logistic_regression"

KindFlag = Annotated[
    KindName | None, typer.Option(help="How to read the file. Default: as the algorithm needs.")
]


@with_flags(ReadOptions, "Reading the file")
def train(
    name: Annotated[str, typer.Argument(help="The model that gains a version.")],
    data: Annotated[str | None, typer.Argument(help=_DATA_HELP)] = None,
    *,
    algorithm: Annotated[str, typer.Option(help="See `syntagma algorithms`.")] = _DEFAULT_ALGORITHM,
    task: Annotated[Task | None, typer.Option(help="Default: the algorithm's.")] = None,
    dev: Annotated[str | None, typer.Option(help=f"Held-out data. {_DATA_HELP}")] = None,
    param: Annotated[list[str] | None, typer.Option(help="NAME=VALUE, as often as needed.")] = None,
    description: str | None = None,
    kind: KindFlag = None,
    as_json: JsonFlag = False,
    options: ReadOptions,
) -> None:
    """Train a model's next version."""
    chosen = _choose_algorithm(algorithm, task)
    params = dict(map(_parse_param, param or ()))
    check_name(name)  # before the upload, so that a typo leaves no dataset behind
    validate_params(chosen, params)
    with local_backend() as backend:
        sources = {
            "dataset": (data, chosen.trains_on),
            "dev_dataset": (dev, chosen.evaluator.kinds),
        }
        datasets = {
            role: dataset_id(backend, source, kind or choose_kind(source, kinds), options)
            for role, (source, kinds) in sources.items()
            if source is not None
        }
        fields = {"task": chosen.task, "algorithm": chosen.name, "description": description}
        request = validated(TrainingRequest, {**fields, **datasets, "params": params})
        result = complete(backend, submit_training(backend, name, request), as_json=as_json)
    if not as_json:
        print_training(result)


@with_flags(ReadOptions, "Reading the file")
def evaluate(
    model: Annotated[str, typer.Argument(help="name, name@3 or name@alias.")],
    data: Annotated[str, typer.Argument(help=_DATA_HELP)],
    *,
    baseline: Annotated[str | None, typer.Option(help="A model to compare with.")] = None,
    folds: Annotated[int | None, typer.Option(help="Cross-validate in this many folds.")] = None,
    allow_different_vocabularies: bool = False,
    kind: KindFlag = None,
    as_json: JsonFlag = False,
    options: ReadOptions,
) -> None:
    """Score a model on a dataset, alone or against a baseline."""
    with local_backend() as backend:
        version = get_version(backend, model)
        kinds = find_algorithm(version.task, version.algorithm).evaluator.kinds
        fields = {
            "model": version.model,
            "baseline": baseline and get_version(backend, baseline).model,
            "dataset": dataset_id(backend, data, kind or choose_kind(data, kinds), options),
            "folds": folds,
            "allow_different_vocabularies": allow_different_vocabularies,
        }
        job = submit_evaluation(backend, validated(EvaluationRequest, fields))
        result = complete(backend, job, as_json=as_json)
        if not as_json:
            print_evaluation(backend, job.id, result)


def algorithms() -> None:
    """List the algorithms, with their parameters."""
    rows = [(a.task, a.name, a.summary, " ".join(a.params.model_fields)) for a in ALGORITHMS]
    print_table(["task", "algorithm", "summary", "parameters"], rows)


def _choose_algorithm(name: str, task: Task | None) -> AnyAlgorithm:
    if task is not None:
        return find_algorithm(task, name)
    matches = [algorithm for algorithm in ALGORITHMS if algorithm.name == name]
    if not matches:
        raise InvalidInputError(
            f"There is no algorithm {name!r}. `syntagma algorithms` lists them."
        )
    if len(matches) > 1:
        tasks = " or ".join(algorithm.task for algorithm in matches)
        raise InvalidInputError(f"Several tasks have an algorithm {name}. Add --task {tasks}.")
    return matches[0]


def _parse_param(setting: str) -> tuple[str, Any]:
    name, equals, value = setting.partition("=")
    if not equals:
        raise InvalidInputError(f"--param {setting}: write it as NAME=VALUE.")
    return name, loose_json(value)
