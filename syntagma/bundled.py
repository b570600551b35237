"""The models that ship with the package, readable without a database."""

import lzma
import shutil
import tempfile
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from syntagma.catalog import find_algorithm
from syntagma.core.algorithm import Task
from syntagma.core.artifact import FORMAT_VERSION, Artifact
from syntagma.core.errors import NotFoundError, SyntagmaError
from syntagma.resources import shipped_folder
from syntagma.tasks.language.declaring import BUNDLED_IDENTIFIER, attach_check
from syntagma.tasks.similarity.wordllama import plain_wordllama_artifact

MANIFEST_FILE = "manifest.json"
ARTIFACT_FILE = "model.safetensors.xz"
CARD_FILE = "README.md"

# Made from an installed package, so that its 18 MB stay out of the repository.
FROM_PACKAGE = {"en-encoder": plain_wordllama_artifact}


class BundledModel(BaseModel):
    """The manifest that building a recipe leaves beside the artifact."""

    name: str
    description: str
    task: Task
    algorithm: str
    params: dict[str, Any]
    dependencies: dict[str, str]  # role: the name of another bundled model
    data_digests: dict[str, str]
    metrics: dict[str, Any]
    license: str
    artifact_digest: str
    artifact_bytes: int | None = None  # unpacked
    format_version: int = FORMAT_VERSION

    def card(self) -> str:
        return (model_folder(self.name) / CARD_FILE).read_text(encoding="utf-8")

    def packed_file(self) -> Path:
        return model_folder(self.name) / ARTIFACT_FILE

    def unpack(self, path: Path) -> None:
        """Write the artifact file to `path`."""
        if self.name in FROM_PACKAGE:
            FROM_PACKAGE[self.name]().write(path)
            return
        with path.open("wb") as file:
            try:
                with lzma.open(self.packed_file()) as packed:
                    shutil.copyfileobj(packed, file)
            except (lzma.LZMAError, EOFError, FileNotFoundError):
                raise SyntagmaError(
                    f"The package's own copy of {self.name} is damaged or missing. "
                    "Install Syntagma again.",
                    code="damaged_artifact",
                ) from None


def model_folder(name: str) -> Path:
    return shipped_folder("models") / name


def bundled_models() -> dict[str, BundledModel]:
    paths = sorted(shipped_folder("models").glob(f"*/{MANIFEST_FILE}"))
    return {path.parent.name: BundledModel.model_validate_json(path.read_bytes()) for path in paths}


@cache
def load_bundled(name: str) -> Any:
    """Load a bundled model for use as a library: `load_bundled("en-encoder").encode(texts)`."""
    models = bundled_models()
    if name not in models:
        raise NotFoundError(f"No bundled model is named {name!r}. There are: {', '.join(models)}.")
    model = models[name]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder, "model.safetensors")
        model.unpack(path)
        artifact = Artifact.read(path)
    dependencies = {role: load_bundled(other) for role, other in model.dependencies.items()}
    loaded = find_algorithm(model.task, model.algorithm).load(artifact, dependencies)
    declare_language(loaded, name, model.params)
    return loaded


def declare_language(model: Any, name: str, params: Mapping[str, Any]) -> None:
    """Make a model that has just been loaded warn of other languages, if its parameters say so.

    The package's own identifier decides, so that no change to a registry can change its answers.
    """
    attach_check(model, name, params, _identifier)


def _identifier() -> Any:
    return load_bundled(BUNDLED_IDENTIFIER)
