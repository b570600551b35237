"""An averaged perceptron (Collins 2002) over hashed conjunctions of atoms.

A feature's key is a place in one flat table, where the weights of its classes follow each other.
While training, `weights` has a second row for the average (Daumé 2006).
"""

from collections.abc import Sequence

import numpy as np

from syntagma.core.arrays import Array, Floats, Ints, kernel

ATTRIBUTES = ("word", "tag", "suffix")


def compile_templates(slots: Sequence[str], counts: Sequence[str], templates: str) -> Ints:
    """Turn "s0.word+distance b0.tag" into [templates, 4] indexes of atoms, padded with -1.

    The atoms are each attribute of the word in each slot, and then the counts.
    """
    names = [*(f"{slot}.{attribute}" for slot in slots for attribute in ATTRIBUTES), *counts]
    rows = [[names.index(atom) for atom in template.split("+")] for template in templates.split()]
    return np.array([row + [-1] * (4 - len(row)) for row in rows])


def new_weights(words: int, classes: int) -> Floats:
    return np.zeros((2, min(words * 32, 2**22) + classes), np.float32)


def averaged(weights: Floats, steps: int) -> Floats:
    mean: Floats = weights[0] - weights[1] / steps
    return mean.clip(-60_000, 60_000).astype(np.float16)


@kernel
def feature_keys(attributes: Ints, slots: Ints, counts: Ints, templates: Ints, places: int) -> Ints:
    """`attributes` is [words + 1, ATTRIBUTES], and `slots` holds indexes of its rows."""
    width = len(ATTRIBUTES)
    keys = np.empty(len(templates), np.int64)
    for number in range(len(templates)):
        key = np.uint64(number + 1) << np.uint64(32)
        for part in range(4):
            atom = templates[number, part]
            if atom >= width * len(slots):
                key ^= np.uint64(counts[atom - width * len(slots)])
            elif atom >= 0:
                key ^= np.uint64(attributes[slots[atom // width], atom % width])
            key *= np.uint64(0x9E3779B97F4A7C15)
        keys[number] = ((key >> np.uint64(32)) * np.uint64(places)) >> np.uint64(32)
    return keys


@kernel
def class_scores(weights: Floats, keys: Ints, classes: int) -> Array:
    scores = np.zeros(classes, np.float32)
    for key in keys:
        for label in range(classes):
            scores[label] += weights[0, key + label]
    return scores


@kernel
def update(weights: Floats, keys: Ints, label: int, change: float, step: int) -> None:
    for key in keys:
        weights[0, key + label] += change
        weights[1, key + label] += change * step
