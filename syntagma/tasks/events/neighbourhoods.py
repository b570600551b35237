"""What each event is compared with: the events and the times near it."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol, Self

import numpy as np

from syntagma.core.arrays import Ints
from syntagma.neural.pairs.grid import Anchors
from syntagma.numeric.ragged import places_in_runs
from syntagma.text.segmentation import Segmentation

REACH = 80  # words to either side of an event
NEAREST = 20  # events to either side, which bounds the reply for a text of nothing but verbs
WORD_FLAGS = 4  # whether a word starts a sentence, and whether it is in a time


class _Placed(Protocol):
    @property
    def start(self) -> int: ...
    @property
    def end(self) -> int: ...


class TimeWords(NamedTuple):
    """Times that do not overlap, in order, as runs of words."""

    firsts: Ints
    ends: Ints

    @classmethod
    def of(cls, text: Segmentation, times: Sequence[_Placed]) -> Self:
        firsts = text.ends.searchsorted([time.start for time in times], "right")
        return cls(firsts, text.starts.searchsorted([time.end for time in times]))


def word_flags(sentence_ends: Ints, times: TimeWords) -> Ints:
    flags = np.zeros(sentence_ends[-1], np.int64)
    flags[places_in_runs(times.firsts, times.ends - times.firsts)] = 2
    flags[np.r_[0, sentence_ends[:-1]]] += 1
    return flags


class Neighbourhoods:
    """An event sees its own sentence and the one on each side, as far as REACH."""

    def __init__(self, sentence_ends: Ints, events: Ints) -> None:
        self.sentences = sentence_ends.searchsorted(events, "right")
        bounds = np.r_[0, 0, sentence_ends, sentence_ends[-1]]
        self.anchors = Anchors.within(
            events, bounds[self.sentences], bounds[self.sentences + 3], REACH
        )
        self._own = Anchors.within(
            events, bounds[self.sentences + 1], bounds[self.sentences + 2], REACH
        )
        numbers = np.arange(len(events))
        self.events = Anchors.within(
            numbers,
            events.searchsorted(self.anchors.firsts),
            events.searchsorted(self.anchors.ends),
            NEAREST,
        )

    def event_pairs(self) -> tuple[Ints, Ints]:
        """Each two events that see one another, by the later of them and then by the earlier."""
        numbers, firsts, _ = self.events
        return places_in_runs(firsts, numbers - firsts), np.repeat(numbers, numbers - firsts)

    def time_choices(self, times: TimeWords) -> list[list[int]]:
        """For each event, the times of its own sentence."""
        lows = times.firsts.searchsorted(self._own.firsts).tolist()
        highs = times.ends.searchsorted(self._own.ends, "right").tolist()
        has_words = (times.firsts < times.ends).tolist()
        return [
            [time for time in range(low, high) if has_words[time]]
            for low, high in zip(lows, highs, strict=True)
        ]
