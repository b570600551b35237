"""How much each feature says about the labels."""

import numpy as np

from syntagma.core.arrays import Array, Floats, Ints
from syntagma.numeric.matrices import Matrix, by_label, column_sums, presence
from syntagma.numeric.top_k import largest


def information_gain(joint: Floats, label_sizes: Floats) -> Floats:
    """Bits that a feature's presence gives about the label (Yang and Pedersen 1997).

    `joint` [features, labels] counts the texts of each label that have the feature, and
    `label_sizes` [labels] counts them all. Counts may be fractional.
    """
    remaining = _total_entropy(joint) + _total_entropy(np.maximum(label_sizes - joint, 0))
    gain: Floats = (_total_entropy(label_sizes[None]) - remaining) / label_sizes.sum()
    return gain


def most_informative(counts: Matrix, targets: Array, most: int, *, multi_label: bool) -> Ints:
    """The columns with the highest information gain, in ascending order."""
    present = presence(counts)
    joint, sizes = by_label(present, targets), targets.sum(axis=0, dtype=np.float64)
    if not multi_label:
        return np.sort(largest(information_gain(joint, sizes), most))
    having, gain = column_sums(present), np.zeros(len(joint))
    for inside, size in zip(joint.T, sizes, strict=True):
        against_rest = np.column_stack((inside, having - inside))
        gain += information_gain(against_rest, np.array([size, len(targets) - size]))
    return np.sort(largest(gain, most))


def _total_entropy(counts: Floats) -> Floats:
    """The entropy of each row, times the row's sum."""
    total: Floats = _x_log_x(counts.sum(axis=1)) - _x_log_x(counts).sum(axis=1)
    return total


def _x_log_x(values: Floats) -> Floats:
    return values * np.log2(np.maximum(values, 1e-30))
