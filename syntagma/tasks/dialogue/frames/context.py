"""A turn as one frame sees it: the values that it mentions, and the words around them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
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

_ARTICLES = ("a", "an", "the", "my", "our")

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
        self.names = [(Run(first, end), own) for first, end, own in frame.names.find(heard.stems)]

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
        is_taken = any(other.is_weak and other.run.end == name.first for _, other in self.mentions)
        return name.end > run.first or (not is_taken and self.links(name.end, run.first))

    def links(self, first: int, end: int) -> bool:
        return end - first <= REACH and LINKING_WORDS.issuperset(self.folded[first:end])

    def lead(self, run: Run) -> str:
        before = self.folded[max(run.first - 2, 0) : run.first + 1]
        if before[-1] in PREPOSITIONS:
            return before[-1]
        return next((word for word in reversed(before[:-1]) if word not in _ARTICLES), "")

    def count(self, slot: Slot) -> int:
        return len({mention.run for own, mention in self.mentions if own is slot})

    def current(self, slot: Slot) -> str | None:
        return self.state.unconfirmed.get(slot.name) or self.state.slots.get(slot.name)

    def is_usable(self, slot: Slot, mention: Mention) -> bool:
        return mention.value is not None and slot.accepts(mention.value, self.today)

    def trimmed(self, run: Run, slot: Slot | None = None) -> Run:
        """Without "well, it's" before the words, and "please" after."""
        first, end = run
        openers = {Signal.FILLER, Signal.INTRODUCTION, Signal.CORRECTION, Signal.NO, Signal.YES}
        while first < end:
            cue = self.heard.cue_at(first)
            if (
                cue
                and cue.run.end < end
                and openers.intersection(cue.signals)
                and not self.is_capitalised_name(cue.run)
            ):
                first = cue.run.end
            elif (
                slot and first + 1 < end and self.folded[first] in ("to", "from", "in", "at", "for")
            ):
                first += 1
            else:
                break
        while first < end:
            cue = self.heard.cue_at(end - 1)
            if (
                cue
                and cue.run.first > first
                and {Signal.FILLER, Signal.THANKS, Signal.CORRECTION}.intersection(cue.signals)
                and not self.is_capitalised_name(cue.run)
            ):
                end = cue.run.first
            elif (
                not cue
                and not self.folded[end - 1].isalnum()
                and self.folded[end - 1] not in ")]\"'"
            ):
                end -= 1
            else:
                break
        return Run(first, end)

    def is_capitalised_name(self, run: Run) -> bool:
        """Such as "Good" in "Good Hope Road", and "Man" in "Isle of Man"."""
        text = self.heard.text
        following = run.end < self.heard.segment_of(run.first).end and text(
            Run(run.end, run.end + 1)
        )
        is_inside = run.first > self.heard.segment_of(run.first).first
        is_weak_yes = self.folded[run.first] in (
            "good",
            "great",
            "fine",
            "right",
            "true",
            "well",
            "man",
        )
        return (
            is_weak_yes
            and text(run).istitle()
            and bool(is_inside or (following and following.istitle()))
        )
