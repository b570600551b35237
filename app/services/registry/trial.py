"""Opens a model that holds a program, such as an ONNX graph, in a capped process of its own.

A job's own caps are sized for hours of training, and a job whose process dies is started again.
"""

import signal
import time
from contextlib import suppress
from pathlib import Path
from typing import Literal

import psutil

from app.services.jobs.run import JobRun
from app.services.registry.trial_process import Order, Report
from app.services.support.children import start_module
from syntagma.core.algorithm import AnyAlgorithm
from syntagma.core.errors import InvalidArtifactError, InvalidInputError

_POLL_SECONDS = 0.02
_COPIES = 6  # of the file that reading, checking and loading it hold at once
_ADVICE = "Export a smaller model, lower its maximum length (max_seq_length), or raise that limit."

_Cap = Literal["time", "memory"]


def try_model(
    run: JobRun, algorithm: AnyAlgorithm, artifact: Path, upload: tuple[str, Path] | None = None
) -> Report:
    """Load an artifact and put it through its algorithm's trial, or raise what went wrong.

    With an `upload`, which is a format and a file, the artifact is first made from that.
    """
    settings = run.backend.settings
    size = (upload[1] if upload else artifact).stat().st_size
    max_bytes, setting = min(
        (settings.graph_trial_bytes + _COPIES * size, "SYNTAGMA_GRAPH_TRIAL_BYTES"),
        (
            settings.job_max_bytes or psutil.virtual_memory().total * 3 // 4,
            "SYNTAGMA_JOB_MAX_BYTES",
        ),
    )
    order = Order(
        task=algorithm.task,
        algorithm=algorithm.name,
        artifact=artifact,
        upload=upload,
        report=run.folder / "trial.json",
        max_seconds=settings.graph_trial_seconds,
        max_bytes=max_bytes,
    )
    Report().write(order.report)
    status, exceeded = _run(order)
    report = Report.read(order.report)
    if report.is_out_of_memory or exceeded == "memory":
        raise InvalidArtifactError(
            f"file: the model needed more than {max_bytes / 2**20:,.0f} MB of memory ({setting}) "
            f"while {report.step}. {_ADVICE}",
            code="memory_limit",
        )
    if exceeded == "time":
        raise InvalidArtifactError(
            f"file: the model took longer than {order.max_seconds:g} seconds "
            f"(SYNTAGMA_GRAPH_TRIAL_SECONDS) while {report.step}. {_ADVICE}",
            code="time_limit",
        )
    if report.refusal is not None:
        raise InvalidInputError(report.refusal.detail, code=report.refusal.code)
    if status:
        cause = signal.strsignal(-status) if status < 0 else "the server's log has the traceback"
        raise InvalidArtifactError(
            f"file: the model's process crashed while {report.step} ({cause}). "
            "Export the model again."
        )
    return report


def _run(order: Order) -> tuple[int, _Cap | None]:
    """The process's exit status, and the cap at which it was stopped."""
    exceeded = None
    with start_module(Order.__module__, order.model_dump_json()) as child:
        try:
            while child.poll() is None and exceeded is None:
                with suppress(psutil.NoSuchProcess):
                    exceeded = _exceeded_cap(psutil.Process(child.pid), order)
                time.sleep(_POLL_SECONDS)
        finally:
            child.kill()
    return child.returncode, exceeded


def _exceeded_cap(process: psutil.Process, order: Order) -> _Cap | None:
    if process.memory_info().rss > order.max_bytes:
        return "memory"
    # Processor time, so that a busy machine does not fail a sound model.
    times = process.cpu_times()
    deadline = Report.read(order.report).deadline
    return "time" if deadline is not None and times.user + times.system > deadline else None
