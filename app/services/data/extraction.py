"""Reads document files in a process of their own, under the caps of a job.

The parsers are compiled code, and a small file can make one crash, spin or take all memory.
That costs only the one file: the next is read by a new process.
"""

import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from threading import Semaphore
from typing import Any

import orjson
import psutil

from app.services.backend import Backend
from app.services.support.children import start_module
from syntagma.core.errors import InvalidInputError, SyntagmaError, TooLargeError
from syntagma.core.sections import sections_from_json
from syntagma.formats.documents.composer import Extracted
from syntagma.formats.documents.file_types import FileType

# A job's own caps are sized for hours of training, and one file should not use them up.
FILE_MAX_SECONDS = 60  # of processor time, so that a busy machine does not fail a sound file
FILE_MAX_BYTES = 2 * 2**30

_POLL_SECONDS = 0.05


class ReadingTimeError(SyntagmaError):
    """All the files together took too long, so no one file is at fault."""

    status = 413
    code = "time_limit"


def _slots(backend: Backend) -> Semaphore:
    """Uploads take turns, a file at a time, so that the cap on memory also holds for their sum."""
    return Semaphore(max(backend.settings.job_slots, 1))


class CappedExtractor:
    """An `Extractor`. Its process starts with the first file."""

    def __init__(self, backend: Backend) -> None:
        self._settings = backend.settings
        self._slots = backend.shared(_slots)
        self._max_bytes = min(FILE_MAX_BYTES, self._settings.job_memory())
        self._deadline = time.monotonic() + self._settings.job_max_seconds
        self._child: subprocess.Popen[bytes] | None = None
        self._talker = ThreadPoolExecutor(1)

    def __call__(self, data: bytes, file_type: FileType, encoding: str | None) -> Extracted:
        order = {"size": len(data), "type": file_type.name, "encoding": encoding}
        with self._slots:
            try:
                reply = self._ask(order, data)
            except BaseException:
                self._stop()
                raise
        if "code" in reply:
            refusal = (
                TooLargeError if reply["status"] == TooLargeError.status else InvalidInputError
            )
            raise refusal(reply["detail"], code=reply["code"])
        return Extracted(**{**reply, "sections": list(sections_from_json(reply["sections"]))})

    def close(self) -> None:
        self._stop()
        self._talker.shutdown()

    def _ask(self, order: dict[str, Any], data: bytes) -> dict[str, Any]:
        child = self._child = self._child or self._start()
        started = _usage(child)[0]
        exchange = self._talker.submit(_exchange, child, order, data)
        while True:
            is_done = bool(wait([exchange], _POLL_SECONDS).done)
            seconds, resident_bytes = _usage(child)
            self._check_caps(seconds - started, resident_bytes)
            if is_done:
                break
        if not (line := exchange.result()).endswith(b"\n"):
            status = child.wait()
            cause = signal.strsignal(-status) if status < 0 else "the log has the traceback"
            raise InvalidInputError(
                f"The reader crashed on this file ({cause}). Save or export the file again.",
                code="reader_crashed",
            )
        reply: dict[str, Any] = orjson.loads(line)
        if reply.get("code") == "memory_limit":
            raise self._out_of_memory()
        return reply

    def _check_caps(self, seconds: float, resident_bytes: int) -> None:
        if time.monotonic() > self._deadline:
            raise ReadingTimeError(
                f"Reading took longer than {self._settings.job_max_seconds:g} seconds "
                "(SYNTAGMA_JOB_MAX_SECONDS). Send fewer files at a time, or raise that limit."
            )
        if seconds > FILE_MAX_SECONDS:
            raise TooLargeError(
                f"Reading the file took over {FILE_MAX_SECONDS:g} seconds. Split or simplify it.",
                code="time_limit",
            )
        if resident_bytes > self._max_bytes:
            raise self._out_of_memory()

    def _out_of_memory(self) -> TooLargeError:
        setting = " (SYNTAGMA_JOB_MAX_BYTES)" if self._max_bytes < FILE_MAX_BYTES else ""
        return TooLargeError(
            f"Reading the file needed more than {self._max_bytes / 2**20:,.0f} MB of memory"
            f"{setting}. Split or simplify it.",
            code="memory_limit",
        )

    def _start(self) -> subprocess.Popen[bytes]:
        return start_module(
            "app.services.data.extraction_process",
            str(self._max_bytes),
            str(self._settings.max_text_chars),
            stdout=subprocess.PIPE,
            start_new_session=True,  # Ctrl-C reaches only the parent, which stops it
        )

    def _stop(self) -> None:
        child, self._child = self._child, None
        if child is not None:
            with suppress(BrokenPipeError), child:
                child.kill()
                self._talker.submit(child.wait).result()  # after any exchange that was under way


def _exchange(child: subprocess.Popen[bytes], order: dict[str, Any], data: bytes) -> bytes:
    """The reply, which is empty if the process died."""
    assert child.stdin is not None
    assert child.stdout is not None
    with suppress(BrokenPipeError):
        child.stdin.write(orjson.dumps(order) + b"\n")
        child.stdin.write(data)
        child.stdin.flush()
    return child.stdout.readline()


def _usage(child: subprocess.Popen[bytes]) -> tuple[float, int]:
    """Its processor time, and its resident memory."""
    try:
        process = psutil.Process(child.pid)
        times = process.cpu_times()
        return times.user + times.system, process.memory_info().rss
    except psutil.NoSuchProcess:
        return 0.0, 0
