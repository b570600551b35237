"""Finds evaluation rows that a model, or one that it depends on, learnt from or was tuned on."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from sqlalchemy import Connection

from app.services.backend import Backend
from app.services.data.datasets import iterate_rows
from app.services.support.names import resolve
from app.storage.datasets import find_dataset, find_dataset_by_digest
from app.storage.versions import Version
from syntagma.core.arrays import Ints
from syntagma.core.corpus import Corpus, row_text
from syntagma.text.overlap import FINGERPRINT, fingerprints

_ROWS_NAMED = 20


@dataclass(frozen=True)
class Overlap:
    rows: int
    first_rows: list[int]  # counted from 1
    models: list[str]  # the versions that saw them
    unchecked: list[str]  # datasets that are gone and left no hashes, as "ROLE of MODEL"


def fingerprints_to_keep(corpora: Mapping[str, Corpus[Any]], digests: Iterable[str]) -> Ints:
    """A hash of every row of every dataset, and a mark for each dataset that this covers."""
    rows = [fingerprints(map(row_text, corpus.rows)) for corpus in corpora.values()]
    return np.unique(np.concatenate([*rows, *map(_mark, digests), np.empty(0, FINGERPRINT)]))


def _mark(digest: str) -> Ints:
    return fingerprints([f"\0dataset {digest}"])


def find_overlap(backend: Backend, version: Version, texts: Iterable[str]) -> Overlap:
    wanted = fingerprints(texts)
    is_seen = np.zeros(len(wanted), bool)
    models: list[str] = []
    unchecked: list[str] = []
    with backend.database.read() as connection:
        lineage = _lineage(connection, version)
    for ancestor in lineage:
        for role, seen in _seen_by(backend, ancestor):
            if seen is None:
                unchecked.append(f"{role} of {ancestor.model}")
            elif (found := np.isin(wanted, seen)).any():
                is_seen |= found
                models.append(ancestor.model)
    numbers = np.flatnonzero(is_seen) + 1
    return Overlap(
        len(numbers), numbers[:_ROWS_NAMED].tolist(), [*dict.fromkeys(models)], unchecked
    )


def _lineage(connection: Connection, version: Version) -> list[Version]:
    """The version and all that it depends on, less those that keep no record of their rows."""
    found = [version]
    for dependant in found:
        new = set(dependant.dependencies.values()) - {known.model for known in found}
        found += [resolve(connection, model) for model in sorted(new)]
    return [each for each in found if each.fingerprints_digest is not None]


def _seen_by(backend: Backend, version: Version) -> Iterator[tuple[str, Ints | None]]:
    assert version.fingerprints_digest is not None
    kept = np.fromfile(backend.artifacts.path(version.fingerprints_digest), FINGERPRINT)
    yield "dataset", kept
    # Release 0.1.0 kept hashes of the main dataset alone, so the others are read again.
    for role, digest in version.data_digests.items():
        if digest != version.data_digests.get("dataset") and _mark(digest)[0] not in kept:
            with backend.database.read() as connection:
                dataset = find_dataset_by_digest(connection, digest)
            rows = None if dataset is None else iterate_rows(backend, dataset)
            yield role, None if rows is None else fingerprints(map(row_text, rows))


def overlap_warnings(overlap: Overlap, model: str, rows: int) -> list[str]:
    warnings = []
    if overlap.rows:
        warnings.append(
            f"{overlap.rows} of {rows} evaluation rows also occur in the training data of "
            f"{' or '.join(overlap.models)}, or in its tuning data, so the scores of {model} are "
            "likely too good."
        )
    if overlap.unchecked:
        warnings.append(
            f"{model}: Overlap with the {' and the '.join(overlap.unchecked)} could not be "
            "checked, because the rows are no longer stored. Upload them again to have them "
            "checked."
        )
    return warnings


def contamination_of(backend: Backend, result: Mapping[str, Any]) -> str | None:
    """Why an evaluation's result is no fair evidence for its model, or None if it is."""
    if "overlap" in result:
        return _describe(Overlap(**result["overlap"]))
    # Release 0.1.0 checked less, and recorded only a warning.
    with backend.database.read() as connection:
        version = resolve(connection, result["model"])
        lineage = _lineage(connection, version)
        dataset = find_dataset(connection, result["dataset"])
    if dataset is not None:
        texts = map(row_text, iterate_rows(backend, dataset))
        return _describe(find_overlap(backend, version, texts))
    if any(f"training data of {version.model}," in warning for warning in result["warnings"]):
        return f"scored rows that {version.model} learnt from. Evaluate it on other rows"
    sources = {(each.model, role) for each in lineage for role in each.data_digests}
    if sources - {(version.model, "dataset")}:
        return (
            f"was not checked against all the data that {version.model} learnt from, and its "
            "dataset has been deleted. Evaluate it again"
        )
    return None


def _describe(overlap: Overlap) -> str | None:
    if not overlap.rows:
        return None
    numbers = ", ".join(map(str, overlap.first_rows))
    if more := overlap.rows - len(overlap.first_rows):
        numbers += f" and {more:,} more"
    return (
        f"scored rows that {' or '.join(overlap.models)} learnt from or was tuned on, so it is "
        f"no evidence of a gain. Evaluate again without the rows that overlap: {numbers}"
    )
