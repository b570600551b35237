"""A thesaurus keeps its counts, so that one model answers by any of the ten measures."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from pydantic import BaseModel

from syntagma.core.algorithm import Dependencies
from syntagma.core.arrays import Array, Floats, Ints
from syntagma.core.artifact import Artifact, pack_strings
from syntagma.core.errors import InvalidArtifactError
from syntagma.numeric.association import ppmi
from syntagma.numeric.matrices import Matrix, cell_rows, column_sums, sparse
from syntagma.numeric.ragged import places_in_runs, read_offsets, starts_of
from syntagma.numeric.top_k import largest
from syntagma.tasks.words.model import Comparison, Criteria, Measure, Neighbor, WordModel
from syntagma.tasks.words.thesaurus.measures import MEASURES, Shared, Totals, score
from syntagma.tasks.words.vocabulary import Vocabulary
from syntagma.text.plain_models import has_plain_reading


class _Config(BaseModel):
    measure: Measure


def pack_thesaurus(
    words: Sequence[str], contexts: Sequence[str], counts: Matrix, measure: Measure
) -> Artifact:
    """`counts` is [words, contexts]."""
    counts.sum_duplicates()
    arrays = {
        "words": pack_strings(words),
        "contexts": pack_strings(contexts),
        "offsets": counts.indptr.astype(np.int64),
        "columns": counts.indices.astype(np.int32),
        "counts": counts.data.astype(np.int64),
    }
    return Artifact(_Config(measure=measure), arrays)


class Thesaurus(WordModel):
    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        self.reads_plainly = has_plain_reading(artifact)
        default = artifact.config(_Config).measure
        self.measures = tuple(dict.fromkeys([default, *MEASURES]))
        self.vocabulary = Vocabulary(artifact.strings("words"))
        self.contexts = artifact.strings("contexts")
        words, contexts = len(self.vocabulary), len(self.contexts)
        columns = artifact.array("columns", np.int32, (None,), within=range(contexts))
        counts = artifact.array("counts", np.int64, columns.shape, within=range(1, 2**48))
        offsets = read_offsets(artifact, "offsets", words, len(columns))
        self._counts = sparse(counts, columns, offsets, shape=(words, contexts))
        if default not in MEASURES or not len(columns) or not self._counts.has_canonical_format:
            raise InvalidArtifactError("The thesaurus has a bad measure, or contexts out of order.")

        # Arrays [cells] are in the order of `columns`.
        self._rows = cell_rows(self._counts)
        self._information = ppmi(self._counts).data.astype(np.float64)
        self._context_counts = column_sums(self._counts)
        total = partial(_sums, self._rows, words)
        self._totals = Totals(
            occurrences=total(self._counts.data),
            length=np.sqrt(total(counts.astype(float) ** 2)) / total(counts).clip(min=1),
            contexts=np.diff(offsets).astype(float),
            features=total(self._information > 0),
            information=total(self._information),
        )
        self._cells_by_context = np.argsort(columns, kind="stable")
        self._context_offsets = starts_of(np.bincount(columns, minlength=contexts))

    def compare(self, a: str, b: str, criteria: Criteria) -> Comparison:
        return self._compare(self.vocabulary.row(a), self.vocabulary.row(b), criteria)

    def neighbors(self, word: str, k: int, criteria: Criteria) -> list[Neighbor]:
        """Only words that have something in common with it."""
        row, size = self.vocabulary.row(word), len(self.vocabulary)
        own = self._cells(row)
        starts, ends = (self._context_offsets[self._counts.indices[own] + at] for at in (0, 1))
        lengths = ends - starts
        theirs = self._cells_by_context[places_in_runs(starts, lengths)]
        candidates = self._rows[theirs]
        total = partial(_sums, candidates, size)
        shared = self._shared(np.repeat(own, lengths), theirs)
        scores = score(criteria.measure, shared, total, self._totals.of(row), self._totals)
        is_related = (
            np.bincount(candidates, minlength=size) if criteria.measure.sign < 0 else scores
        )
        # Rounding lets equal scores tie, whatever order their terms were added in.
        closeness = np.where(is_related > 0, criteria.measure.sign * scores.round(12), -np.inf)
        closeness[row] = -np.inf
        return [
            {"word": self.vocabulary.words[other], **self._compare(row, other, criteria)}
            for other in largest(closeness, k, above=-np.inf).tolist()
        ]

    def _compare(self, target: int, candidate: int, criteria: Criteria) -> Comparison:
        own, theirs = self._cells(target), self._cells(candidate)
        columns, in_own, in_theirs = np.intersect1d(
            self._counts.indices[own],
            self._counts.indices[theirs],
            assume_unique=True,
            return_indices=True,
        )
        shared = self._shared(own[in_own], theirs[in_theirs])
        totals = self._totals.of(target), self._totals.of(np.array([candidate]))
        closeness, precision, recall = (
            float(score(measure, shared, partial(np.sum, keepdims=True), *totals)[0])
            for measure in (criteria.measure, Measure.PRECISION, Measure.RECALL)
        )
        # A context explains most if it is both common and telling for each of the words.
        strength = np.minimum(
            shared.p * shared.target_information, shared.q * shared.candidate_information
        )
        # A hyponym's contexts are mostly its hypernym's too, but not the other way round.
        broader = self.vocabulary.words[target if precision > recall else candidate]
        return {
            "score": closeness,
            "shared_contexts": [
                self.contexts[column] for column in columns[largest(strength, criteria.contexts)]
            ],
            "precision": precision,
            "recall": recall,
            "hypernym": broader if abs(precision - recall) > 1e-9 else None,
        }

    def _cells(self, row: int) -> Ints:
        return np.arange(self._counts.indptr[row], self._counts.indptr[row + 1])

    def _shared(self, own: Ints, theirs: Ints) -> Shared:
        """From the target's cells, and the candidates' cells in the same columns."""
        counts = self._counts.data
        return Shared(
            p=counts[own] / self._totals.occurrences[self._rows[own]],
            q=counts[theirs] / self._totals.occurrences[self._rows[theirs]],
            target_information=self._information[own],
            candidate_information=self._information[theirs],
            candidate_share=counts[theirs] / self._context_counts[self._counts.indices[theirs]],
        )


def _sums(rows: Ints, size: int, values: Array) -> Floats:
    return np.bincount(rows, values, size).astype(np.float64)
