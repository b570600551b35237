"""Chooses what to ask an annotator, and keeps those documents from the others."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import chain, islice

from app.services.backend import Backend
from app.services.labelling.projects import existing_project, read_answers
from app.services.labelling.workspace import open_workspace, overlapping, questions_after
from app.storage import labelling
from app.storage.labelling import Answer, Lease, Project
from app.storage.tables.base import now
from syntagma.core.arrays import Ints


@dataclass(frozen=True)
class AskedDocument:
    id: int
    text: str
    scores: dict[str, float]


@dataclass(frozen=True)
class AskedFeature:
    text: str
    documents: int
    suggested_labels: list[str]


@dataclass(frozen=True)
class Asked:
    revision: int
    informed: bool
    documents: list[AskedDocument]
    features: list[AskedFeature]
    expires_at: datetime


def ask(backend: Backend, project_id: str, annotator: str, documents: int, features: int) -> Asked:
    project, answers = read_answers(backend, project_id)
    questions = questions_after(backend, project, answers)
    expires_at = now() + timedelta(seconds=project.lease_seconds)
    rows: list[int] = []
    if documents:
        with backend.database.write() as connection:
            if existing_project(connection, project_id, lock=True).revision != project.revision:
                answers = labelling.all_answers(connection, project_id)
            leases = labelling.live_leases(connection, project_id)
            rows = _assign(project, annotator, questions.documents, answers, leases, documents)
            labelling.replace_leases(connection, project_id, annotator, rows, expires_at)

    texts, labels = open_workspace(backend, project).pool.texts, project.labels
    settled = {
        answer.feature
        for answer in answers
        if answer.feature is not None and (answer.label or answer.annotator == annotator)
    }
    return Asked(
        project.revision,
        questions.is_informed,
        [
            AskedDocument(row, texts[row], dict(zip(labels, scores.tolist(), strict=True)))
            for row, scores in zip(rows, questions.scores[rows], strict=True)
        ],
        [
            AskedFeature(feature.text, feature.documents, [labels[x] for x in feature.labels])
            for feature in questions.features(features, settled)
        ],
        expires_at,
    )


def _assign(
    project: Project,
    annotator: str,
    ranking: Ints,
    answers: Sequence[Answer],
    leases: Sequence[Lease],
    count: int,
) -> list[int]:
    """What the annotator holds already, then what awaits a second opinion, then the best new."""
    takers: defaultdict[int, set[str]] = defaultdict(set)
    seen = set()
    for answer in answers:
        if answer.document is not None and answer.label is not None:
            takers[answer.document].add(answer.annotator)
        if answer.annotator == annotator:
            seen.add(answer.document)
    for lease in leases:
        takers[lease.document].add(lease.annotator)

    is_shared = overlapping(project)
    held = [lease.document for lease in leases if lease.annotator == annotator]
    awaiting = (
        row
        for row, who in takers.items()
        if is_shared[row] and len(who) == 1 and annotator not in who
    )
    new = (row for row in map(int, ranking) if row not in takers)
    return list(islice((row for row in chain(held, awaiting, new) if row not in seen), count))
