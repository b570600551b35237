"""Beam search for derivations, from the top of the formula down. No word is used twice."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from syntagma.core.work import checkpoint
from syntagma.tasks.semantics.learnt.anchors import Anchors
from syntagma.tasks.semantics.learnt.scoring import Factors, Inventory
from syntagma.tasks.semantics.logic.terms import Individual

MAX_DERIVATION = 40  # pieces
_SPARE_PIECES = 5  # beyond one for each word
_HOPELESS = 15.0  # a partial derivation this far behind a finished one is given up


class Step(NamedTuple):
    slot: int
    piece: int
    anchor: int
    distance: int


class Derivation(NamedTuple):
    score: float
    steps: tuple[Step, ...]


class Found(NamedTuple):
    finished: list[Derivation]  # the best first
    beams: list[list[Derivation]]  # the derivations of each length, finished or not


Outline = tuple[tuple[int, Individual | None], ...]
"""A derivation without its anchors: each piece in order, with its value if it is a name."""


def outline_of(derivation: Derivation, anchors: Anchors) -> Outline:
    return tuple(
        (piece, anchors.value_at(anchor) if anchor >= anchors.first_mention else None)
        for _, piece, anchor, _ in derivation.steps
    )


def search(
    inventory: Inventory, scores: Factors, anchors: Anchors, width: int, outline: Outline = ()
) -> Found:
    """Given an outline, this finds only the ways to anchor it."""
    emissions = np.ascontiguousarray(scores.piece_anchor.T)  # [pieces, anchors]
    attachments = scores.slot_anchor.T
    # Each entry has its steps, and a linked list of open slots with their parents' anchors.
    beam: list[tuple[tuple[Step, ...], Any]] = [((), (0, 0, None))]
    totals = np.zeros(1, np.float32)
    used = np.zeros((1, len(anchors.features)), bool)
    finished: list[Derivation] = []
    beams: list[list[Derivation]] = []
    best = -np.inf
    reserved = _words_of_names(anchors, outline)
    for length in range(len(outline) or min(anchors.first_mention + _SPARE_PIECES, MAX_DERIVATION)):
        checkpoint()
        slots, parents = np.array([open_slots[:2] for _, open_slots in beam]).T
        distances = anchors.distance[parents]
        barred = used.copy()
        barred[np.arange(len(beam)), parents] &= ~inventory.shares_anchor[slots]
        by_anchor = attachments[slots] + scores.slot_distance[slots[:, None], distances]
        by_anchor[barred] = -np.inf
        pieces: Sequence[int] = range(len(emissions))
        allowed = slice(None)
        if outline:
            piece, value = outline[length]
            pieces, allowed = [piece], slice(piece, piece + 1)
            differs = [mention.value != value for mention in anchors.mentions]
            by_anchor[:, anchors.first_mention :][:, differs] = -np.inf
            by_anchor[:, reserved] = -np.inf
        by_piece = totals[:, None] + scores.slot_piece[slots, allowed]
        candidates = by_piece[:, :, None] + emissions[allowed] + by_anchor[:, None, :]
        flat = candidates.ravel()
        chosen = np.argpartition(-flat, min(width, len(flat) - 1))[:width]
        rows, columns, places = np.unravel_index(chosen[flat[chosen] > -np.inf], candidates.shape)
        totals = candidates[rows, columns, places]

        extended, kept = [], []
        beams.append([])
        fields = (rows, columns, places, distances[rows, places], totals)
        for at, (row, column, place, distance, total) in enumerate(
            zip(*(field.tolist() for field in fields), strict=True)
        ):
            steps, (slot, parent, open_slots) = beam[row]
            steps += (Step(slot, pieces[column], place, distance),)
            beams[-1].append(Derivation(total, steps))
            for hole in reversed(inventory.slots_of[pieces[column]]):
                open_slots = (hole, place or parent, open_slots)
            if open_slots is None:
                finished.append(beams[-1][-1])
                best = max(best, total)
            elif total > best - _HOPELESS:
                extended.append((steps, open_slots))
                kept.append(at)
        if not extended:
            break
        rows, places = rows[kept], places[kept]
        beam, totals = extended, totals[kept]
        used = used[rows] | anchors.overlap[places]
    return Found(sorted(finished, reverse=True)[:width], beams)


def _words_of_names(anchors: Anchors, outline: Outline) -> list[int]:
    """The anchors of words that the outline's names cannot do without."""
    needed = Counter(value for _, value in outline)
    available = Counter(mention.value for mention in anchors.mentions)
    scarce = (each for each in anchors.mentions if available[each.value] <= needed[each.value])
    return [1 + at for mention in scarce for at in range(mention.start, mention.end)]
