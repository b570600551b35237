"""An index on disk: a file for each segment, and a manifest that lists them.

Files are never altered, and each has its checksum in its name. None is synced to the disk, because
an index that fails its checks is simply built again.
"""

import logging
import secrets
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

import numpy as np
import Stemmer
from filelock import FileLock
from pydantic import BaseModel
from safetensors import SafetensorError

from syntagma.core.arrays import Array
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError
from syntagma.tasks.search.index import Index, Part
from syntagma.tasks.search.keywords import Keywords
from syntagma.tasks.search.postings import Keys, Postings
from syntagma.tasks.search.segment import Segment
from syntagma.tasks.search.sketch import Sketch

logger = logging.getLogger(__name__)

# Raise the number with any change that would make a saved index wrong. A new version of the terms
# does not: a collection keeps its version, and gets a new folder when it is reindexed.
_FORMAT = f"1, stemmers {Stemmer.version()}"
_LOCK = "lock"


class _Manifest(BaseModel):
    format: str
    folder: str
    sequence: int
    segments: list[str]


class IndexFolder:
    """Any number of processes may share a folder. Load and save only while it is `locked`."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._mapped: dict[str, Segment] = {}

    @contextmanager
    def locked(self) -> Iterator[None]:
        self._path.mkdir(parents=True, exist_ok=True)
        with FileLock(self._path / _LOCK):
            yield

    def sequence(self) -> int:
        """How far the saved index claims to go."""
        labels = (path.name.partition(".")[0] for path in self._path.glob("*.manifest"))
        return max((int(label) for label in labels if label.isdecimal()), default=0)

    def load(self) -> Index | None:
        """The saved index, or None if there is none that can be trusted."""
        try:
            path = max(self._path.glob("*.manifest"), default=None)
            return self._load(_read(path)) if path else None
        except (OSError, ValueError, InvalidArtifactError) as error:
            logger.warning("The index in %s will be rebuilt: %s", self._path, error)
            return None

    def save(self, index: Index) -> Index:
        """Replace what is saved. Returns the same index, mapped from its files."""
        stored = {
            segment: name for name, segment in self._mapped.items() if (self._path / name).exists()
        }
        names = [
            stored.get(part.segment)
            or self._write(Artifact({}, _arrays(part.segment)), secrets.token_hex(8), "segment")
            for part in index.parts
        ]
        manifest = _Manifest(
            format=_FORMAT, folder=self._path.name, sequence=index.sequence, segments=names
        )
        live = {name: np.packbits(part.live) for name, part in zip(names, index.parts, strict=True)}
        artifact = Artifact(manifest, live)
        keep = {_LOCK, self._write(artifact, f"{index.sequence:020}", "manifest"), *names}
        for path in self._path.iterdir():
            if path.name not in keep:
                with suppress(OSError):  # Windows cannot remove a file that is still mapped
                    path.unlink()
        return self._load(artifact)

    def _load(self, artifact: Artifact) -> Index:
        manifest = artifact.config(_Manifest)
        if (manifest.format, manifest.folder) != (_FORMAT, self._path.name):
            raise ValueError("it was written by another release, or for another collection")
        self._mapped = {
            name: self._mapped.get(name) or _segment(_read(self._path / name))
            for name in manifest.segments
        }
        parts = []
        for name, segment in self._mapped.items():
            live = np.unpackbits(artifact.array(name, np.uint8, (None,)), count=len(segment))
            parts.append(Part(segment, live.view(bool)))
        return Index(tuple(parts), manifest.sequence)

    def _write(self, artifact: Artifact, label: str, kind: str) -> str:
        draft = self._path / "draft"
        try:
            artifact.write(draft)
        except SafetensorError as error:
            raise OSError(str(error)) from error
        return draft.replace(self._path / f"{label}.{_checksum(draft)}.{kind}").name


def _read(path: Path) -> Artifact:
    if _checksum(path) != path.stem.partition(".")[2]:
        raise ValueError(f"{path.name} does not match its checksum")
    return Artifact.read(path)


def _checksum(path: Path) -> str:
    checksum = 0
    with path.open("rb") as file:
        while block := file.read(2**18):
            checksum = zlib.crc32(block, checksum)
    return f"{checksum:08x}"


def _arrays(holder: Any, prefix: str = "") -> dict[str, Array]:
    """Every array in nested dataclasses, by its dotted path."""
    arrays = {}
    for field in fields(holder):
        value = getattr(holder, field.name)
        if is_dataclass(value):
            arrays.update(_arrays(value, f"{prefix}{field.name}."))
        elif value is not None:
            arrays[prefix + field.name] = value
    return arrays


def _segment(artifact: Artifact) -> Segment:
    def flat(name: str, dtype: type) -> Array:
        return artifact.array(name, dtype, (None,))

    def postings(name: str) -> Postings:
        return Postings(
            Keys(flat(f"{name}.keys.content", np.uint8), flat(f"{name}.keys.starts", np.int64)),
            flat(f"{name}.starts", np.int64),
            flat(f"{name}.rows", np.uint16),
            flat(f"{name}.counts", np.uint16),
        )

    def sketch() -> Sketch:
        return Sketch(
            flat("sketch.mean", np.float32),
            artifact.array("sketch.signs", np.uint64, (None, None)),
            flat("sketch.along_mean", np.float32),
            flat("sketch.scales", np.float32),
        )

    def keywords() -> Keywords:
        lengths = artifact.array("keywords.lengths", np.int32, (None, None))
        return Keywords(postings("keywords.terms"), flat("keywords.cells", np.uint64), lengths)

    return Segment(
        sequences=flat("sequences", np.int64),
        origins=flat("origins", np.int64),
        lengths=flat("lengths", np.int32),
        terms=postings("terms"),
        fields=postings("fields"),
        passage_starts=flat("passage_starts", np.int64),
        vectors=artifact.array("vectors", np.int16, (None, None)),
        sketch=sketch() if "sketch.mean" in artifact else None,
        keywords=keywords() if "keywords.cells" in artifact else None,
    )
