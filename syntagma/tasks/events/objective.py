"""What the extractor learns from a passage: its events, and their times, order and tense."""

from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from syntagma.core.arrays import Array, Ints
from syntagma.neural.pairs.grid import Anchors
from syntagma.neural.pairs.network import PairNetwork, dense_arrays, rows_at, table_arrays
from syntagma.neural.transformer.network import Body, pad_rows, presence, states_at
from syntagma.neural.transformer.pieces import WordReading
from syntagma.neural.transformer.training import Objective
from syntagma.numeric.ragged import offsets_of, places_in_runs
from syntagma.tasks.events.model import LATER, MIRRORED, PAIR_OUTPUTS, SIZES, TIME
from syntagma.tasks.events.neighbourhoods import WORD_FLAGS
from syntagma.tasks.events.passages import Passage

_DROPOUT = 0.25
_SMOOTHING = 0.05
_TRAIT_WEIGHT = 0.3
_LENGTH_GROUPS = 3
_EXCLUDED = -1e4


class EventObjective(Objective):
    def __init__(self, body: Body, passages: Sequence[Passage]) -> None:
        super().__init__()
        self.body, self._passages = body, passages
        read = body.base.pieces.read_words
        self._readings = [[read(words) for words in own.sentences] for own in passages]
        self.lengths = np.array([sum(len(own.reading) for own in some) for some in self._readings])
        stated = {trait for own in passages for traits in own.traits for trait in traits.items()}
        self._traits = {trait: number for number, trait in enumerate(sorted(stated))}
        names = np.array([name for name, _ in self._traits], str)
        self._are_rivals = torch.from_numpy(names[:, None] == names)

        self.words = nn.Linear(2 * body.config.hidden_size, SIZES.word)
        self.flags = nn.Parameter(0.3 * torch.randn(WORD_FLAGS, SIZES.word))
        self.event = nn.Linear(SIZES.word, 1)
        self.lateness = nn.Linear(SIZES.word, 1)
        self.traits = nn.Linear(SIZES.word, max(len(names), 1))
        self.pairs = PairNetwork(SIZES, PAIR_OUTPUTS, _DROPOUT)

    def loss(self, batch: Ints) -> Tensor:
        passages = [self._passages[index] for index in batch]
        states = self._states([own for index in batch for own in self._readings[index]])
        with torch.autocast("cpu", enabled=False):
            return self._head_loss(passages, states.float())

    def _head_loss(self, passages: Sequence[Passage], states: Tensor) -> Tensor:
        flags = rows_at(self.flags, np.concatenate([own.flags for own in passages]))
        words = functional.relu(self.words(states) + flags)
        words = functional.dropout(words, _DROPOUT, self.training)
        summed = functional.binary_cross_entropy_with_logits(
            self.event(words)[:, 0],
            torch.from_numpy(np.concatenate([own.is_event for own in passages])),
            torch.from_numpy(np.concatenate([own.is_known for own in passages])),
            reduction="sum",
        )
        starts = offsets_of(own.flags for own in passages)
        shifted = [np.stack(own.anchors) + at for own, at in zip(passages, starts, strict=False)]
        anchors = Anchors(*np.concatenate(shifted, axis=1))
        if len(anchors.at):
            events = rows_at(words, anchors.at)
            scores = self.pairs(words, events, anchors)
            summed = summed + self._order_loss(passages, scores, events, anchors)
            summed = summed + _time_loss(passages, scores[..., TIME])
            summed = summed + _TRAIT_WEIGHT * self._trait_loss(passages, events)
        return summed / len(words)

    def export(self) -> dict[str, Array]:
        arrays = table_arrays("flags", self.flags)
        for name in ("words", "event", "lateness"):
            arrays |= dense_arrays(name, getattr(self, name))
        return arrays

    def _states(self, sentences: Sequence[WordReading]) -> Tensor:
        """[words, width]. Sentences of like length go together, so that little is padding."""
        by_length = np.argsort([len(own.reading) for own in sentences])
        parts = []
        for group in np.array_split(by_length, min(_LENGTH_GROUPS, len(sentences))):
            readings = [sentences[number].reading for number in group]
            firsts = [sentences[number].firsts for number in group]
            states = self.body(readings, self.body.config.middle_and_last())
            parts.append(states_at(states, firsts)[presence(firsts)])
        starts = offsets_of(own.firsts for own in sentences)
        places = places_in_runs(starts[by_length], np.diff(starts)[by_length])
        return rows_at(torch.cat(parts), np.argsort(places))

    def _order_loss(
        self, passages: Sequence[Passage], scores: Tensor, events: Tensor, anchors: Anchors
    ) -> Tensor:
        known = [
            (start + left, start + right, order, weight)
            for own, start in zip(
                passages, offsets_of(own.traits for own in passages), strict=False
            )
            for left, right, order, weight in own.orders
        ]
        if not known:
            return torch.zeros(())
        left, right, orders, weights = map(np.array, zip(*known, strict=True))
        lateness = self.lateness(events)
        logits = (
            (lateness[right] - lateness[left]) * torch.from_numpy(LATER)
            + scores[anchors.at[right] - anchors.firsts[left], left][:, :TIME]
            + scores[anchors.at[left] - anchors.firsts[right], right][:, MIRRORED]
        )
        losses = functional.cross_entropy(
            logits, torch.from_numpy(orders), reduction="none", label_smoothing=_SMOOTHING
        )
        return (losses * torch.from_numpy(weights).float()).sum()

    def _trait_loss(self, passages: Sequence[Passage], events: Tensor) -> Tensor:
        every = (traits for own in passages for traits in own.traits)
        known = [(n, self._traits[trait]) for n, own in enumerate(every) for trait in own.items()]
        if not known:
            return torch.zeros(())
        numbers, wanted = torch.tensor(known).T
        logits = self.traits(events)[numbers]
        logits = logits.masked_fill(~self._are_rivals[wanted], _EXCLUDED)
        return functional.cross_entropy(logits, wanted, reduction="sum")


def _time_loss(passages: Sequence[Passage], scores: Tensor) -> Tensor:
    """`scores` are [longest, events]. Where several times are right, any of them will do."""
    runs, events, rights = [], [], []
    for own, start in zip(passages, offsets_of(own.traits for own in passages), strict=False):
        for choice in own.choices:
            runs.append(np.array(choice.runs) - own.anchors.firsts[choice.event])
            events.append(start + choice.event)
            rights.append(np.array(choice.is_right))
    if not runs:
        return torch.zeros(())
    firsts, ends = torch.from_numpy(pad_rows(runs)).unbind(-1)
    sums = functional.pad(scores.T[events].cumsum(1), (1, 0))
    fits = (sums.gather(1, ends) - sums.gather(1, firsts)) / (ends - firsts).clamp(min=1)
    chances = fits.masked_fill(~presence(rights), _EXCLUDED).log_softmax(1)
    return -chances.masked_fill(~torch.from_numpy(pad_rows(rights)), _EXCLUDED).logsumexp(1).sum()
