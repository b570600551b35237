"""What a job's handler is given, and what it gives back."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sqlalchemy import Connection

from app.services.backend import Backend
from app.storage.jobs import Job
from syntagma.core.algorithm import Progress


@dataclass(frozen=True)
class JobRun:
    backend: Backend
    job: Job
    progress: Progress
    folder: Path  # the job's own: a second attempt finds it as the first left it


Commit = Callable[[Connection], dict[str, Any]]
"""Makes a job's work visible, and returns its `result`.

It runs under the registry lock, in the transaction that marks the job as succeeded, so the work
appears whole and at most once.
"""

Handler = Callable[[JobRun], Commit]
"""Does the long part. It may be killed at any point and run again."""
