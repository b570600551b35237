"""The agreement of a project's annotators."""

from collections import Counter, defaultdict
from dataclasses import dataclass

from app.services.backend import Backend
from app.services.labelling.projects import read_answers
from syntagma.numeric.scores.agreement import (
    by_pair,
    cohen_kappa,
    krippendorff_alpha,
    observed_agreement,
)


@dataclass(frozen=True)
class AnnotatorPair:
    annotators: list[str]
    documents: int
    observed: float
    kappa: float | None


@dataclass(frozen=True)
class Agreement:
    """Over the documents that two or more people labelled. A measure is null where undefined."""

    documents: int
    observed: float | None
    alpha: float | None
    pairs: list[AnnotatorPair]
    disputed: list[int]
    labelled_by: dict[str, int]


def measure_agreement(backend: Backend, project_id: str) -> Agreement:
    judgements: defaultdict[int, dict[str, str]] = defaultdict(dict)
    for answer in read_answers(backend, project_id)[1]:
        if answer.document is not None and answer.label is not None:
            judgements[answer.document][answer.annotator] = answer.label
    shared = [item for item in judgements.values() if len(item) > 1]
    return Agreement(
        documents=len(shared),
        observed=observed_agreement(shared),
        alpha=krippendorff_alpha(shared),
        pairs=[
            AnnotatorPair(
                list(who),
                len(pairs),
                sum(a == b for a, b in pairs) / len(pairs),
                cohen_kappa(pairs),
            )
            for who, pairs in by_pair(shared).items()
        ],
        disputed=sorted(row for row, item in judgements.items() if len(set(item.values())) > 1),
        labelled_by=dict(Counter(who for item in judgements.values() for who in item)),
    )
