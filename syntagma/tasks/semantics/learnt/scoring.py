"""A linear model of derivations: trees of pieces, each anchored to a word or to nothing."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from pydantic import BaseModel, Field

from syntagma.core.arrays import Floats, Ints
from syntagma.tasks.semantics.learnt.anchors import DISTANCES, Anchors
from syntagma.tasks.semantics.learnt.pieces import NAME, Hole, symbols_of
from syntagma.tasks.semantics.logic.reading import read_formula

MAX_PIECES = 500
MAX_HOLES = 20  # in one piece
_SHARED_FEATURE_VALUE = 0.3


class StoredPiece(BaseModel):
    formula: str
    holes: list[Hole] = Field(max_length=MAX_HOLES)
    fills: list[Hole]


class Inventory:
    """The pieces and their slots. Slot 0 holds the whole formula; the others are the holes."""

    def __init__(self, stored: Sequence[StoredPiece]) -> None:
        self.pieces = [read_formula(piece.formula) for piece in stored]
        self.is_name = np.array([piece == NAME for piece in self.pieces])
        self.slots_of: list[range] = []
        holes = [Hole.FORMULA]
        piece_traits, slot_traits = [], [["any", "root"]]
        for number, (piece, own) in enumerate(zip(self.pieces, stored, strict=True)):
            traits = [f"piece {number}", *symbols_of(piece)]
            piece_traits.append(["any", *traits])
            self.slots_of.append(range(len(holes), len(holes) + len(own.holes)))
            holes += own.holes
            slot_traits += [
                ["any", hole, *(f"{trait}, hole {at}" for trait in traits)]
                for at, hole in enumerate(own.holes)
            ]
        # Weights belong to traits, so that pieces with a predicate in common share some.
        self.trait_names, self.piece_traits = _incidence(piece_traits)  # [pieces, traits]
        _, self.slot_traits = _incidence(slot_traits)  # [slots, slot traits]
        self.fits = np.array([[hole in piece.fills for piece in stored] for hole in holes])
        # One word, such as "cheapest", may give both a superlative and its measure.
        self.shares_anchor = np.array([hole is Hole.MEASURE for hole in holes])

    def weight_shapes(self, features: int) -> list[tuple[int, int]]:
        traits, slot_traits = self.piece_traits.shape[1], self.slot_traits.shape[1]
        return [
            (features, traits),
            (features, slot_traits),
            (slot_traits, traits),
            (slot_traits, DISTANCES),
        ]


def _incidence(items: Sequence[Iterable[str]]) -> tuple[list[str], Floats]:
    columns: dict[str, int] = {}
    indexes = [[columns.setdefault(name, len(columns)) for name in item] for item in items]
    matrix = np.zeros((len(items), len(columns)), np.float32)
    for row, own in zip(matrix, indexes, strict=True):
        row[own] = 1
    return list(columns), matrix


class Factors(NamedTuple):
    """The four parts of a derivation's score. Weights and gradients have the same four."""

    piece_anchor: Floats  # as weights [features, traits]; as scores [anchors, pieces]
    slot_anchor: Floats  # [features, slot traits]; [anchors, slots]
    slot_piece: Floats  # [slot traits, traits]; [slots, pieces]
    slot_distance: Floats  # [slot traits, distances]; [slots, distances]


class Encoded(NamedTuple):
    anchors: Anchors
    features: Ints  # those that the question has
    values: Floats  # [anchors, features]


def encode(anchors: Anchors, feature_ids: dict[str, int]) -> Encoded:
    known = [[name for name in own if name in feature_ids] for own in anchors.features]
    shared = [name for name in anchors.shared_features if name in feature_ids]
    names, values = _incidence([[*shared, *own] for own in known])
    values[:, : len(shared)] = _SHARED_FEATURE_VALUE
    return Encoded(anchors, np.array([feature_ids[name] for name in names], np.int64), values)


def scores_of(inventory: Inventory, weights: Factors, question: Encoded) -> Factors:
    pieces, slots = inventory.piece_traits, inventory.slot_traits
    piece_anchor = question.values @ weights.piece_anchor[question.features] @ pieces.T
    is_mention = np.arange(len(piece_anchor)) >= question.anchors.first_mention
    piece_anchor[is_mention[:, None] != inventory.is_name] = -np.inf
    return Factors(
        piece_anchor,
        question.values @ weights.slot_anchor[question.features] @ slots.T,
        np.where(inventory.fits, slots @ weights.slot_piece @ pieces.T, -np.inf),
        slots @ weights.slot_distance,
    )
