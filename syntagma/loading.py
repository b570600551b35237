"""Loads a bundled model or an exported archive, with no server and no database."""

import os
import sys
import tempfile
from dataclasses import dataclass, field
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from syntagma.archive import load_versions, read_manifest, unpack_files
from syntagma.bundled import BundledModel, bundled_models, declare_language, load_bundled
from syntagma.core.errors import NotFoundError
from syntagma.core.versions import VersionContent

_ARCHIVES_KEPT = 8


@dataclass(frozen=True, eq=False)
class Model:
    """Give it to any operation as `model`. Several threads may use it at once."""

    name: str
    task: str
    algorithm: str
    description: str | None
    license: str | None
    metrics: dict[str, Any] = field(repr=False)
    implementation: Any = field(repr=False)  # not part of the public surface


def load(source: str | os.PathLike[str]) -> Model:
    """Load a bundled model by its name, or an exported archive with the models that it needs."""
    if isinstance(source, str) and (name := source.removesuffix("@default")) in _bundled():
        return _described(name, _bundled()[name], load_bundled(name))
    path = Path(os.path.expanduser(source))  # noqa: PTH111, because `Path` raises for an unknown user
    if not os.path.isfile(path):  # noqa: PTH113, because `is_file` raises for too long a name
        raise NotFoundError(
            f"model: {str(source)[:120]!r} is neither a file nor a bundled model. Versions and "
            "aliases belong to a server: export one with `syntagma export`, and give the "
            f"archive's path. The bundled models are: {', '.join(_bundled())}.",
            code="model_not_found",
        )
    status = path.stat()
    return _load_archive(path.resolve(), (status.st_mtime_ns, status.st_size))


_bundled = cache(bundled_models)


@lru_cache(_ARCHIVES_KEPT)
def _load_archive(path: Path, revision: tuple[int, int]) -> Model:
    manifest = read_manifest(path, sys.maxsize)
    # The files stay mapped into memory after their folder has gone.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        loaded = load_versions(manifest, unpack_files(path, manifest, Path(folder)))
    main = manifest.versions[-1]
    declare_language(loaded[main.model], main.model.partition("@")[0], main.content.params)
    return _described(main.model, main.content, loaded[main.model])


def _described(name: str, facts: BundledModel | VersionContent, implementation: Any) -> Model:
    described = (str(facts.task), facts.algorithm, facts.description, facts.license, facts.metrics)
    return Model(name, *described, implementation)
