"""What a process keeps in memory for a project. The database and the stored pool are the truth."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from app.services.backend import Backend
from app.services.data.datasets import get_dataset, load_corpus
from app.services.support.cache import BoundedCache
from app.storage.labelling import Answer, Project
from syntagma.core.arrays import Array, Ints
from syntagma.core.artifact import Artifact
from syntagma.numeric.matrices import Matrix
from syntagma.numeric.scores.labels import Outcomes
from syntagma.tasks.classify.active.dualist import Annotations
from syntagma.tasks.classify.active.pool import Pool, pack_presence, unpack_presence
from syntagma.tasks.classify.active.questions import Questions
from syntagma.tasks.classify.linear.model import Linear

_OPEN_PROJECTS = 4


@dataclass(frozen=True)
class Gold:
    features: Matrix  # [texts, the pool's features]
    labels: Ints  # [texts]

    def score(self, model: Linear, labels: Sequence[str]) -> tuple[float, float]:
        """Accuracy and macro F1."""
        cells = np.arange(len(self.labels)) * len(labels)
        predicted = (self.features @ model.weights + model.bias).argmax(axis=1)
        outcomes = Outcomes(labels, len(cells), cells + self.labels, cells + predicted)
        return outcomes.accuracy(np.ones(len(cells))), outcomes.macro_f1(np.ones(len(cells)))


@dataclass(frozen=True)
class Workspace:
    """The counted texts of a project, stored once so that any process starts at full speed."""

    pool: Pool
    gold: Gold | None

    def to_artifact(self) -> Artifact:
        if self.gold is None:
            return Artifact({}, {}).with_part("pool", self.pool.to_artifact())
        return (
            Artifact({}, {"gold_labels": self.gold.labels.astype(np.int32)})
            .with_part("pool", self.pool.to_artifact())
            .with_part("gold", pack_presence(self.gold.features))
        )

    @classmethod
    def from_artifact(cls, artifact: Artifact, texts: Sequence[str]) -> "Workspace":
        pool = Pool.from_artifact(artifact.part("pool"), texts)
        if "gold" not in artifact:
            return cls(pool, None)
        features = unpack_presence(artifact.part("gold"), len(pool.vocabulary))
        return cls(pool, Gold(features, artifact.array("gold_labels", np.int32, (None,))))


class _Caches:
    def __init__(self, backend: Backend) -> None:
        self.workspaces = BoundedCache[Workspace](_OPEN_PROJECTS)
        self.questions = BoundedCache[Questions](_OPEN_PROJECTS)


def open_workspace(backend: Backend, project: Project) -> Workspace:
    def read() -> Workspace:
        texts = load_corpus(backend, get_dataset(backend, project.dataset)).texts()
        artifact = Artifact.read(backend.artifacts.path(project.pool_digest))
        return Workspace.from_artifact(artifact, texts)

    return backend.shared(_Caches).workspaces.get(project.id, read)


def questions_after(backend: Backend, project: Project, answers: Sequence[Answer]) -> Questions:
    """The model of these answers, which must be at least as new as the project's revision."""

    def fit() -> Questions:
        pool = open_workspace(backend, project).pool
        said = Annotations.of(pool, project.labels, *votes(project, answers))
        return Questions(pool, said, project.seed)

    return backend.shared(_Caches).questions.get((project.id, project.revision), fit)


def forget(backend: Backend, project: Project) -> None:
    backend.shared(_Caches).workspaces.discard(project.id)
    backend.shared(_Caches).questions.discard((project.id, project.revision))


def votes(
    project: Project, answers: Sequence[Answer]
) -> tuple[dict[str, list[int]], dict[str, list[str]]]:
    """The documents and the features of each label, once for each annotator who said so."""
    documents: dict[str, list[int]] = {label: [] for label in project.labels}
    features: dict[str, list[str]] = {label: [] for label in project.labels}
    for answer in answers:
        if answer.label is not None and answer.document is not None:
            documents[answer.label].append(answer.document)
        elif answer.label is not None and answer.feature is not None:
            features[answer.label].append(answer.feature)
    return documents, features


def overlapping(project: Project) -> Array:
    """Whether each document is one of those that two people should label."""
    return np.random.default_rng([project.seed, 1]).random(project.rows) < project.overlap
