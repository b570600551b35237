"""Learns the weights from formulas alone: which word gives which piece is never told.

Each update raises the probability of the right formula's derivations, and of their beginnings,
among those that the beam finds. IBM Model 1 gives the first guess at the anchors.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from syntagma.core.algorithm import Progress
from syntagma.core.arrays import Floats, Ints
from syntagma.core.errors import InvalidInputError
from syntagma.tasks.semantics.learnt.anchors import Anchors, word_feature
from syntagma.tasks.semantics.learnt.pieces import Cut, Hole, also_fills
from syntagma.tasks.semantics.learnt.scoring import (
    MAX_PIECES,
    Encoded,
    Factors,
    Inventory,
    StoredPiece,
    encode,
    scores_of,
)
from syntagma.tasks.semantics.learnt.search import Derivation, Outline, outline_of, search
from syntagma.tasks.semantics.logic.terms import Term
from syntagma.tasks.semantics.logic.writing import write_formula
from syntagma.text.stemming import SNOWBALL, stem_words

MAX_FEATURES = 20_000
_WIDTH = 24
_ANCHORING_WIDTH = 8
_RATE = 0.15
_MARGIN = 2.0
_DROPOUT = 0.15
_BEGINNING_WEIGHT = 0.3
_ALIGNMENT_ROUNDS = 8
_ALIGNMENT_WEIGHT = 4.0
_NAMESAKE_WEIGHT = 1.5  # of a word for the predicate that is named after it


class Example(NamedTuple):
    anchors: Anchors
    cuts: list[Cut]


class Learnt(NamedTuple):
    pieces: list[StoredPiece]
    features: list[str]
    weights: Factors
    unreachable: int  # examples whose formula has no derivation, as when it repeats a name


def learn(examples: Sequence[Example], epochs: int, seed: int, progress: Progress) -> Learnt:
    stored, outlines = _pieces(examples)
    inventory = Inventory(stored)
    namesakes = _namesakes(inventory)
    counts = Counter(
        name
        for anchors, _ in examples
        for own in (anchors.shared_features, *anchors.features)
        for name in own
    )
    common = [name for name, _ in counts.most_common(MAX_FEATURES)]
    features = list(dict.fromkeys([*common, *(feature for feature, _ in namesakes)]))
    ids = {name: number for number, name in enumerate(features)}
    questions = [encode(anchors, ids) for anchors, _ in examples]

    learner = _Learner(inventory, len(features))
    for feature, trait in namesakes:
        learner.weights.piece_anchor[ids[feature], trait] += _NAMESAKE_WEIGHT
    _align(inventory, learner.weights.piece_anchor, ids, examples, outlines)
    random = np.random.default_rng(seed)
    totals = [np.zeros_like(weights) for weights in learner.weights]
    snapshots = unreachable = 0
    for epoch in range(epochs):
        progress(epoch / epochs, f"epoch {epoch + 1} of {epochs}")
        unreachable = 0
        for part in np.array_split(random.permutation(len(examples)), 4):
            for number in part:
                question = questions[number]
                kept = random.random(len(question.features)) >= _DROPOUT
                thinned = question._replace(values=question.values * kept)
                unreachable += not learner.update(thinned, outlines[number])
            if epoch >= epochs // 3:  # the average of the later weights is steadier than the last
                snapshots += 1
                for total, weights in zip(totals, learner.weights, strict=True):
                    total += weights
    return Learnt(stored, features, Factors(*(total / snapshots for total in totals)), unreachable)


def _pieces(examples: Sequence[Example]) -> tuple[list[StoredPiece], list[Outline]]:
    seen: dict[tuple[Term, tuple[Hole, ...]], set[Hole]] = defaultdict(set)
    for _, cuts in examples:
        for piece, holes, fills, _ in cuts:
            seen[piece, holes].add(fills)
    if len(seen) > MAX_PIECES:
        raise InvalidInputError(
            f"dataset: its formulas have {len(seen):,} different pieces, and the limit is "
            f"{MAX_PIECES}. Each name that its question spells differently is a piece of its own: "
            "list such spellings under `synonyms`."
        )
    stored = [
        StoredPiece(
            formula=write_formula(piece), holes=list(holes), fills=sorted(also_fills(piece, fills))
        )
        for (piece, holes), fills in seen.items()
    ]
    numbers = {key: number for number, key in enumerate(seen)}
    return stored, [
        tuple((numbers[each.piece, each.holes], each.value) for each in cuts)
        for _, cuts in examples
    ]


def _namesakes(inventory: Inventory) -> list[tuple[str, int]]:
    """The word "price" is evidence for the predicate `unit_price` before any example says so."""
    return [
        (word_feature(stem), trait)
        for trait, name in enumerate(inventory.trait_names)
        if name.startswith("predicate ")
        for stem in stem_words(re.findall(r"[^\W_]{3,}", name.partition(" ")[2]), SNOWBALL)
    ]


def _align(
    inventory: Inventory,
    weights: Floats,
    ids: dict[str, int],
    examples: Sequence[Example],
    outlines: Sequence[Outline],
) -> None:
    """Adds to each word's weight for a piece the probability that it translates into that piece."""
    cells = []
    for (anchors, _), outline in zip(examples, outlines, strict=True):
        stems = (stem for at, stem in enumerate(anchors.stems) if at not in anchors.named)
        words = [ids[name] for name in ("nothing", *map(word_feature, stems)) if name in ids]
        pieces = [piece for piece, value in outline if value is None]
        cells.append(np.ix_(np.array(words, int), np.array(pieces, int)))
    probabilities = np.ones((len(ids), len(inventory.pieces)), np.float32)
    for _ in range(_ALIGNMENT_ROUNDS):
        counts = np.zeros_like(probabilities)
        for own in cells:
            np.add.at(counts, own, probabilities[own] / (probabilities[own].sum(axis=0) + 1e-9))
        probabilities = counts / (counts.sum(axis=1, keepdims=True) + 1)
    columns = [inventory.trait_names.index(f"piece {n}") for n in range(len(inventory.pieces))]
    weights[:, columns] += _ALIGNMENT_WEIGHT * probabilities


class _Learner:
    """AdaGrad on a softmax-margin loss."""

    def __init__(self, inventory: Inventory, features: int) -> None:
        self._inventory = inventory
        shapes = inventory.weight_shapes(features)
        self.weights = Factors(*(np.zeros(shape, np.float32) for shape in shapes))
        self._squares = [np.full(shape, 0.1, np.float32) for shape in shapes]

    def update(self, question: Encoded, outline: Outline) -> bool:
        """Returns whether the outline can be derived from the question at all."""
        inventory, anchors = self._inventory, question.anchors
        scores = scores_of(inventory, self.weights, question)
        right = search(inventory, scores, anchors, _ANCHORING_WIDTH, outline)
        if not right.finished:
            return False
        found = search(inventory, scores, anchors, _WIDTH)
        contests = [(right.finished, found.finished, outline)]
        # Beginnings compete too, or the beam would lose formulas whose best pieces come last.
        for length, beams in enumerate(zip(right.beams, found.beams, strict=False), 1):
            contests.append((*beams, outline[:length]))
        derivations: list[Derivation] = []
        all_shares = []
        for number, (good, rivals, wanted) in enumerate(contests):
            wrong = [each for each in rivals if outline_of(each, anchors) != wanted]
            logits = np.array([d.score for d in good] + [d.score + _MARGIN for d in wrong])
            shares = -probabilities_of(logits)
            shares[: len(good)] += probabilities_of(logits[: len(good)])
            if np.abs(shares).sum() > 0.01:
                derivations += [*good, *wrong]
                all_shares.append(shares * (_BEGINNING_WEIGHT if number else 1))
        if derivations:
            counts = self._expected_counts(derivations, np.concatenate(all_shares), scores)
            self._step(question, counts)
        return True

    def _expected_counts(
        self, derivations: Sequence[Derivation], shares: Floats, scores: Factors
    ) -> Factors:
        slot, piece, anchor, distance = np.array([s for d in derivations for s in d.steps]).T
        amounts = np.repeat(shares, [len(each.steps) for each in derivations])
        counts = Factors(*(np.zeros(own.shape, np.float32) for own in scores))
        cells = ((anchor, piece), (anchor, slot), (slot, piece), (slot, distance))
        for own, cell in zip(counts, cells, strict=True):
            np.add.at(own, cell, amounts)
        return counts

    def _step(self, question: Encoded, counts: Factors) -> None:
        pieces, slots = self._inventory.piece_traits, self._inventory.slot_traits
        gradients = (
            question.values.T @ (counts.piece_anchor @ pieces),
            question.values.T @ (counts.slot_anchor @ slots),
            slots.T @ counts.slot_piece @ pieces,
            slots.T @ counts.slot_distance,
        )
        rows: list[Ints | slice] = [question.features, question.features, slice(None), slice(None)]
        for weights, squares, gradient, own in zip(
            self.weights, self._squares, gradients, rows, strict=True
        ):
            squares[own] += gradient**2
            weights[own] += _RATE * gradient / np.sqrt(squares[own])


def probabilities_of(logits: Floats) -> Floats:
    exponentials = np.exp(logits - logits.max())
    shares: Floats = exponentials / exponentials.sum()
    return shares
