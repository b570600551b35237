"""Labelled texts as matrices, and the rows to hold out from them."""

import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from syntagma.core.arrays import Array, Ints
from syntagma.core.corpus import LabelledText
from syntagma.core.errors import InvalidInputError, TooLargeError
from syntagma.numeric.matrices import Matrix, sparse, stack
from syntagma.tasks.classify.features.vocabulary import Vocabulary
from syntagma.tasks.similarity.encoder import Encoder
from syntagma.text.labels import MAX_LABELS, LabelMatcher, quote_some
from syntagma.text.tokens import batches

MAX_CELLS = 400_000_000  # rows times labels
_FOLDS = 5


@dataclass(frozen=True)
class Examples:
    counts: Matrix  # [texts, features]
    vectors: Matrix | None  # [texts, encoder dimensions]
    targets: Array  # [texts, labels], boolean

    @classmethod
    def of(
        cls, texts: Sequence[str], targets: Array, vocabulary: Vocabulary, encoder: Encoder | None
    ) -> "Examples":
        vectors = None
        if encoder is not None:
            vectors = stack([sparse(encoder.encode(batch)) for batch in batches(texts)])
        return cls(vocabulary.count(texts), vectors, targets)

    def rows(self, rows: Ints) -> "Examples":
        vectors = None if self.vectors is None else self.vectors[rows]
        return Examples(self.counts[rows], vectors, self.targets[rows])

    def columns(self, columns: Ints | None) -> "Examples":
        """None keeps every column."""
        if columns is None:
            return self
        return Examples(self.counts[:, columns], self.vectors, self.targets)


def label_set(rows: Sequence[LabelledText], multi_label: bool | None) -> tuple[list[str], bool]:
    """The labels to learn, and whether the model is multi-label, which None leaves to the rows."""
    labels = sorted({label for row in rows for label in row.labels})
    odd = next((n for n, row in enumerate(rows) if len(row.labels) != 1), None)
    if multi_label is None:
        multi_label = odd is not None
    if odd is not None and not multi_label:
        raise InvalidInputError(
            f"dataset: row {odd + 1} has {len(rows[odd].labels)} labels, but this model needs "
            "exactly one on each row. Mend the row, or train a multi-label model."
        )
    if len(labels) < (1 if multi_label else 2):
        raise InvalidInputError(
            "dataset: a classifier needs two labels or more, and it has "
            f"{quote_some(labels) or 'none'}. Add other labels, or check `label_column`.",
            code="too_few_labels",
        )
    if len(labels) > MAX_LABELS or len(labels) * len(rows) > MAX_CELLS:
        raise TooLargeError(
            f"dataset: it has {len(labels):,} labels on {len(rows):,} rows; the limits are "
            f"{MAX_LABELS:,} labels, and {MAX_CELLS:,} for labels times rows. "
            "Check that `label_column` is not an id or free text, or merge labels."
        )
    return labels, multi_label


def label_targets(rows: Sequence[LabelledText], labels: Sequence[str]) -> Array:
    """[rows, labels]. A label that is not listed is left out."""
    matcher = LabelMatcher(labels)
    targets = np.zeros((len(rows), len(labels)), bool)
    for number, row in enumerate(rows):
        for label in row.labels:
            if (column := matcher.find(label)) is not None:
                targets[number, column] = True
    return targets


def folds(texts: Sequence[str], targets: Array, seed: int) -> Iterator[tuple[Ints, Ints]]:
    """The rows to train on and to hold out. Copies stay together, and labels spread evenly."""
    digests = np.array([zlib.crc32(text.encode(errors="replace")) for text in texts])
    _, first_rows, groups = np.unique(digests, return_index=True, return_inverse=True)
    shuffle = np.random.default_rng(seed).random(len(first_rows))
    fold_of_group = np.empty(len(first_rows), np.int64)
    order = np.lexsort((shuffle, targets.argmax(axis=1)[first_rows]))
    fold_of_group[order] = np.arange(len(order)) % _FOLDS
    for fold in range(_FOLDS):
        held = fold_of_group[groups] == fold
        if held.any() and not held.all():
            yield np.flatnonzero(~held), np.flatnonzero(held)
