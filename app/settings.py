"""Settings, read from SYNTAGMA_* environment variables."""

import os
import re
from pathlib import Path
from typing import Literal

import platformdirs
import psutil
from pydantic import Field, PositiveFloat, PositiveInt, field_validator
from pydantic_core import PydanticCustomError
from pydantic_settings import BaseSettings, SettingsConfigDict

ANY_ORIGIN = "*"

_ORIGIN = re.compile(r"[a-z][a-z0-9+.-]*://([a-z0-9_.-]+|\[[0-9a-f:]+\])(:[0-9]{1,5})?")
_DEFAULT_PORTS = {"http": ":80", "https": ":443"}


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="SYNTAGMA_", env_ignore_empty=True, frozen=True)

    data_dir: Path = Field(default_factory=lambda: platformdirs.user_data_path("syntagma"))
    database_url: str | None = None
    artifact_url: str | None = None
    broker_url: str | None = None
    log_level: Literal["debug", "info", "warning", "error"] = "info"
    threads: PositiveInt = Field(default_factory=lambda: min(os.cpu_count() or 1, 4))

    auth_disabled: bool = False
    key_requests_per_second: PositiveFloat | None = None
    cors_origins: str | None = None

    max_texts: PositiveInt = 1_000
    max_text_chars: PositiveInt = 1_000_000
    max_body_bytes: PositiveInt = 10 * 2**20
    max_upload_bytes: PositiveInt = 2**30
    max_queued_requests: PositiveInt = 256
    request_max_seconds: PositiveFloat = 120

    model_cache_size: PositiveInt = 16
    model_cache_bytes: PositiveInt = 2 * 2**30
    artifact_cache_bytes: PositiveInt = 8 * 2**30

    job_slots: int = Field(1, ge=0)
    job_attempts: PositiveInt = 2
    job_max_seconds: PositiveFloat = 6 * 3600
    job_max_bytes: PositiveInt | None = None
    job_lease_seconds: PositiveFloat = 15
    graph_trial_seconds: PositiveFloat = 30
    graph_trial_bytes: PositiveInt = 2 * 2**30

    @field_validator("cors_origins")
    @classmethod
    def _as_browsers_write_origins(cls, listed: str | None) -> str | None:
        return ",".join(map(_origin, (listed or "").replace(",", " ").split())) or None

    def allowed_origins(self) -> frozenset[str]:
        return frozenset(self.cors_origins.split(",") if self.cors_origins else ())

    def database(self) -> str:
        return self.database_url or f"sqlite:///{self.data_dir.resolve() / 'syntagma.db'}"

    def job_memory(self) -> int:
        return self.job_max_bytes or psutil.virtual_memory().total * 3 // 4

    def environment(self) -> dict[str, str]:
        """These settings as variables, for a child process."""
        values = self.model_dump(mode="json", exclude_none=True)
        return {f"SYNTAGMA_{name.upper()}": str(value) for name, value in values.items()}


def _origin(written: str) -> str:
    origin = written.lower().removesuffix("/")
    if origin != ANY_ORIGIN and not _ORIGIN.fullmatch(origin):
        raise PydanticCustomError(
            "origin",
            "{written} is not an origin. Write each as https://app.example.com or "
            "http://localhost:5173, with no path or wildcard, and with commas between them",
            {"written": repr(written[:100])},
        )
    return origin.removesuffix(_DEFAULT_PORTS.get(origin.partition(":")[0], ""))
