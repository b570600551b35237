"""A turn as one frame sees it: the values that it mentions, and the words around them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import islice
from typing import NamedTuple

from syntagma.core.work import checked
from syntagma.tasks.dialogue.frames.frame import Frame, Slot
from syntagma.tasks.dialogue.frames.hearing import Heard, Run
from syntagma.tasks.dialogue.frames.signals import LINKING_WORDS, PREPOSITIONS, Signal
from syntagma.tasks.dialogue.frames.slot_types.kind import Mention, Source
from syntagma.tasks.dialogue.frames.state import FrameState
from syntagma.tasks.understanding.understander import FoundSlot

UNASKED = 0.85  # the most confidence in a value that nobody asked for, so it is repeated back
DOUBTFUL = 0.5
REACH = 4  # words between a value and what names or negates it

_MAX_NAMES = 60  # of slots in one turn, since each is compared with every value
_ALSO_IN_NAMES = ("good", "great", "fine", "right", "true", "well", "man")
_ARTICLES = ("a", "an", "the", "my", "our")

_ANSWER_PREPOSITIONS = ("to", "from", "in", "at", "for")
_OPENERS = frozenset({Signal.FILLER, Signal.INTRODUCTION, Signal.CORRECTION, Signal.NO, Signal.YES})
_CLOSERS = frozenset({Signal.FILLER, Signal.THANKS, Signal.CORRECTION})
_THERE_IS_NONE = [[verb, "no"] for verb in ("is", "are", "s", "have", "with", "but", "and")]

RunTest = Callable[[Run], bool]


class Filling(NamedTuple):
    value: str
    score: float
    run: Run


@dataclass
class Findings:
    fillings: dict[str, Filling] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)  # slots that were given an unusable value
    withdrawn: list[str] = field(default_factory=list)  # slots whose value is not wanted after all
    used: list[Run] = field(default_factory=list)  # the words that all this came from

    def touch(self, run: Run) -> bool:
        return any(run.overlaps(own) for own in self.used)


class Context:
    def __init__(
        self,
        frame: Frame,
        state: FrameState,
        heard: Heard,
        source: Source,
        tagged: Sequence[FoundSlot],
        today: date,
    ) -> None:
        self.frame, self.state, self.heard, self.today = frame, state, heard, today
        self.folded = heard.words.folded
        name = next(iter(state.unconfirmed), state.asked)
        self.asked = frame.slots[name] if name else None
        self.is_correction = heard.has(Signal.CORRECTION) or heard.answer is Signal.NO
        self.tagged = [(Run(*heard.words.covering(own.start, own.end)), own) for own in tagged]
        self.mentions = [
            (slot, mention)
            for slot in checked(frame.slots.values())
            for mention in slot.kind.mentions(source)
        ]
        names = islice(frame.names.find(heard.stems), _MAX_NAMES)
        self.names = [(Run(first, end), slots) for first, end, slots in names]
        self._count_ends = {own.run.end for _, own in self.mentions if own.is_weak}
        self._trimmed: dict[tuple[Run, Slot | None], Run] = {}

    def is_negated(self, run: Run) -> bool:
        segment = self.heard.segment_of(run.first)
        after = self.heard.cue_at(run.end)
        if after and Signal.REFUSAL in after.signals:
            return True
        if (
            run.first - 1 > segment.first
            and self.folded[run.first - 2 : run.first] in _THERE_IS_NONE
        ):
            return True
        for word in range(run.first - 1, max(run.first - 2 - REACH, segment.first - 1), -1):
            if (cue := self.heard.cue_at(word)) and Signal.NEGATION in cue.signals:
                return True
            if self.folded[word] not in LINKING_WORDS | PREPOSITIONS | {"too", "very"}:
                break
        return False

    def is_beside(self, name: Run, run: Run) -> bool:
        """The name may follow, as in "4 people" and "4 of us", or lead: "the date is Friday"."""
        if name.first >= run.end:
            return name.first == run.end or self.folded[run.end : name.first] == ["of"]
        is_taken = name.first in self._count_ends
        return name.end > run.first or (not is_taken and self.links(name.end, run.first))

    def links(self, first: int, end: int) -> bool:
        return end - first <= REACH and LINKING_WORDS.issuperset(self.folded[first:end])

    def lead(self, run: Run) -> str:
        before = self.folded[max(run.first - 2, 0) : run.first + 1]
        if before[-1] in PREPOSITIONS:
            return before[-1]
        return next((word for word in reversed(before[:-1]) if word not in _ARTICLES), "")

    def current(self, slot: Slot) -> str | None:
        return self.state.unconfirmed.get(slot.name) or self.state.slots.get(slot.name)

    def is_usable(self, slot: Slot, mention: Mention) -> bool:
        return mention.value is not None and slot.accepts(mention.value, self.today)

    def trimmed(self, run: Run, slot: Slot | None = None) -> Run:
        """Without "well, it's" before the words, and "please" after. `slot` was asked for."""
        if (run, slot) not in self._trimmed:  # every value of a long segment asks for it
            self._trimmed[run, slot] = self._trim(run, slot)
        return self._trimmed[run, slot]

    def _trim(self, run: Run, slot: Slot | None) -> Run:
        first, end = run
        while first < end:
            if (cue := self._padding(first, _OPENERS)) and cue.end < end:
                first = cue.end
            elif slot and first + 1 < end and self.folded[first] in _ANSWER_PREPOSITIONS:
                first += 1
            else:
                break
        while first < end:
            last = self.folded[end - 1]
            if (cue := self._padding(end - 1, _CLOSERS)) and cue.first > first:
                end = cue.first
            elif not (last[0].isalnum() or last in ")]\"'"):
                end -= 1
            else:
                break
        return Run(first, end)

    def _padding(self, word: int, signals: frozenset[Signal]) -> Run | None:
        """The signal at a word, unless it is part of a name: "Good Hope Road", "Isle of Man"."""
        cue, segment = self.heard.cue_at(word), self.heard.segment_of(word)
        if cue is None or signals.isdisjoint(cue.signals):
            return None
        # At the start of a segment, a capital says nothing unless the next word has one too.
        end = cue.run.end if cue.run.first > segment.first else min(cue.run.end + 1, segment.end)
        is_name = self.heard.text(Run(cue.run.first, max(end, cue.run.end))).istitle()
        return None if is_name and self.folded[word] in _ALSO_IN_NAMES else cue.run
