"""The process in which an imported model is tried. It takes an `Order`, and writes a `Report`."""

import os
import re
import sys
import threading
import time
from pathlib import Path
from typing import Any, Self

from pydantic import BaseModel

from app.services.support.confinement import limit_allocation
from app.services.support.orphans import die_with_parent
from app.storage.disk_faults import disk_fault
from syntagma.catalog import find_algorithm
from syntagma.core.algorithm import Progress
from syntagma.core.artifact import Artifact
from syntagma.core.errors import SyntagmaError

_FAILED_ALLOCATION = re.compile("bad_alloc|Failed to allocate")  # in ONNX Runtime's words


class Order(BaseModel):
    task: str
    algorithm: str
    artifact: Path
    upload: tuple[str, Path] | None  # the format and the file to make the artifact from
    report: Path
    max_seconds: float  # of processor time, for each step
    max_bytes: int


class Refusal(BaseModel):
    code: str
    detail: str


class Report(BaseModel):
    """Written before each step, so that it names the one in which the process was stopped."""

    step: str = "starting"
    deadline: float | None = None  # of the step, in the process's processor time
    refusal: Refusal | None = None
    is_out_of_memory: bool = False
    metrics: dict[str, Any] = {}
    warnings: list[str] = []

    @classmethod
    def read(cls, path: Path) -> Self:
        return cls.model_validate_json(path.read_bytes())

    def write(self, path: Path) -> None:
        draft = path.with_suffix(".draft")
        draft.write_bytes(self.model_dump_json().encode())
        draft.replace(path)


def _try(order: Order, report: Report, progress: Progress) -> None:
    algorithm = find_algorithm(order.task, order.algorithm)
    assert algorithm.trial is not None
    if order.upload is not None:
        file_format, path = order.upload
        trained = algorithm.importers[file_format](path, progress)
        report.metrics, report.warnings = dict(trained.metrics), list(trained.warnings)
        progress(1, "saving the model")
        trained.artifact.write(order.artifact)
        del trained
    progress(0, "loading the graph")
    algorithm.trial(algorithm.load(Artifact.read(order.artifact), {}), progress)


def _exit_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)  # the parent's end of the pipe closes however it dies
    os._exit(1)


def main() -> None:
    order, report = Order.model_validate_json(sys.argv[1]), Report()
    die_with_parent()
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    limit_allocation(order.max_bytes)

    def begin(share: float, step: str) -> None:
        report.step, report.deadline = step, time.process_time() + order.max_seconds
        report.write(order.report)

    try:
        _try(order, report, begin)
    except MemoryError:
        report.is_out_of_memory = True
    except SyntagmaError as error:
        report.refusal = Refusal(code=error.code, detail=error.detail)
        report.is_out_of_memory = bool(_FAILED_ALLOCATION.search(error.detail))
    except Exception as error:
        if (fault := disk_fault(error)) is None:
            raise
        order.artifact.unlink(missing_ok=True)  # to make room for the report
        report.refusal = Refusal(code=fault.code, detail=fault.detail)
    report.deadline = None
    report.write(order.report)


if __name__ == "__main__":
    main()
