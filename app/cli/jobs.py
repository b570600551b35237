"""`syntagma follow` and `syntagma mistakes`: what a job is doing, and what it found."""

import math
import time
from contextlib import closing
from typing import Annotated

import typer

from app.cli.flags import JsonFlag
from app.cli.output import print_json, print_table, scalars
from app.cli.reports import print_evaluation, print_rows, print_training
from app.cli.session import local_backend, result_of, watch
from app.services.learning.mistakes import RowChoice, list_rows
from app.storage.paging import Paging
from syntagma.core.errors import SyntagmaError


def follow(
    job_id: Annotated[str, typer.Argument(metavar="JOB", help="The id that the API returned.")],
    *,
    timeout: Annotated[
        float | None, typer.Option(min=0, help="Fail after this many seconds. The job goes on.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Wait for a job, and print its result. Fails if the job does. Ctrl-C leaves it running."""
    with local_backend() as backend:
        deadline = time.monotonic() + (math.inf if timeout is None else timeout)
        with closing(watch(backend, job_id)) as states:
            for job in states:
                if not job.is_finished and time.monotonic() >= deadline:
                    hint = " Is a server or worker running?" if job.status == "queued" else ""
                    raise SyntagmaError(f"Job {job.id} is still {job.status}.{hint}")
        result = result_of(job, as_json=as_json)
        if as_json:
            return
        if job.kind == "evaluate":
            print_evaluation(backend, job.id, result)
        elif job.kind in ("train", "import"):
            print_training(result)
        else:
            print_table(["field", "value"], scalars(result))


def mistakes(
    evaluation: Annotated[str, typer.Argument(help="The id of an evaluation's job.")],
    *,
    only: Annotated[
        RowChoice,
        typer.Option(
            help="The rows that the model got wrong; or those that it answered differently from "
            "the baseline, that only it got right, or that only it got wrong."
        ),
    ] = RowChoice.WRONG,
    limit: Annotated[int | None, typer.Option(min=1, help="Default: every row.")] = None,
    as_json: JsonFlag = False,
) -> None:
    """List the rows that an evaluated model got wrong, or on which it and its baseline differ."""
    with local_backend() as backend:
        rows = list_rows(backend, evaluation, only, Paging(limit or 2**31)).items
    if as_json:
        for row in rows:
            print_json(row)
    else:
        print_rows(rows)
