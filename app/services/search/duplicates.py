"""Finding the documents of a collection that are nearly the same."""

from dataclasses import dataclass
from itertools import islice

import numpy as np
from pydantic import Field

from app.services.backend import Backend
from app.services.search.filtering import Filtered
from app.services.search.indexes import view_of
from app.storage.documents import ids_by_sequence
from syntagma.core.work import expect
from syntagma.tasks.search.duplicates import ALL_PAIRS_UP_TO, duplicate_groups

_SECONDS_A_DOCUMENT = 1e-5


class DuplicateOptions(Filtered):
    threshold: float = Field(0.95, ge=0.5, le=1, description="The least cosine that links two.")
    limit: int = Field(1000, ge=1, le=1_000_000, description="The most groups to return.")


@dataclass(frozen=True)
class DuplicateGroup:
    ids: list[str]


@dataclass(frozen=True)
class Duplicates:
    model: str
    exact: bool
    total: int
    groups: list[DuplicateGroup]


def find_duplicates(backend: Backend, name: str, options: DuplicateOptions) -> Duplicates:
    with view_of(backend, name) as view:
        allowed = view.index.passing(options.conditions())
        count = int(np.count_nonzero(allowed))
        exact = count <= ALL_PAIRS_UP_TO
        expect(count * _SECONDS_A_DOCUMENT)
        groups = duplicate_groups(view.index, allowed, options.threshold, exact=exact)
        shown = groups[: options.limit]
        sequences = view.index.sequences(np.concatenate(shown)) if shown else []
        ids = map(
            ids_by_sequence(view.connection, view.collection, sequences).__getitem__, sequences
        )
    named = [DuplicateGroup(list(islice(ids, len(rows)))) for rows in shown]
    return Duplicates(view.collection.model, exact, len(groups), named)
