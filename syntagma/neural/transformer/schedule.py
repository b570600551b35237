"""The order of training: which examples of which objective make up each step."""

from collections.abc import Sequence

import numpy as np

from syntagma.core.arrays import Ints

_WARMUP_SHARE = 0.06
_COOLDOWN_SHARE = 0.4
_USUAL_PIECES = 800_000  # read in a whole run, when the number of epochs is left open
_FEWEST_EPOCHS, _MOST_EPOCHS = 2, 20
_FEWEST_BATCHES = 4  # in an epoch, so that a small dataset still takes enough steps
_LENGTH_JITTER = 0.1  # lets a batch hold other examples in each epoch, for a little padding


def usual_epochs(pieces: int) -> int:
    return min(max(round(_USUAL_PIECES / pieces), _FEWEST_EPOCHS), _MOST_EPOCHS)


def rate_share(step: int, steps: int, planned: int) -> float:
    """Of the peak rate: up, then down to 0. A run of fewer steps than planned ends more steeply."""
    done = (step + 0.5) / planned
    cooldown = (1 - (step + 0.5) / steps) / _COOLDOWN_SHARE
    return min(done / _WARMUP_SHARE, (1 - done) / (1 - _WARMUP_SHARE), cooldown)


def plan_steps(
    lengths: Sequence[Ints], epochs: int, batch_pieces: int, seed: int
) -> list[tuple[int, Ints]]:
    """For each step, an objective's number and a batch of its examples, which are of like length.

    Each objective's batches are spread evenly over the run, so that none is learnt last.
    """
    random = np.random.default_rng(seed)
    timed = []
    for objective, own in enumerate(lengths):
        size = min(batch_pieces, int(own.sum()) // _FEWEST_BATCHES)
        batches = [batch for _ in range(epochs) for batch in _batches(own, size, random)]
        times = (np.arange(len(batches)) + random.random(len(batches))) / len(batches)
        timed += [(time, objective, batch) for time, batch in zip(times, batches, strict=True)]
    return [(objective, batch) for _, objective, batch in sorted(timed, key=lambda step: step[0])]


def _batches(lengths: Ints, pieces: int, random: np.random.Generator) -> list[Ints]:
    order = np.argsort(-lengths * (1 + _LENGTH_JITTER * random.random(len(lengths))))
    batches, first = [], 0
    while first < len(order):
        size = max(1, pieces // int(lengths[order[first]]))
        batches.append(order[first : first + size])
        first += size
    return [batches[index] for index in random.permutation(len(batches))]
