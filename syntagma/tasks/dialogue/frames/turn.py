"""One turn while it is being answered: the state so far, and what has been said."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, date, datetime

from syntagma.tasks.dialogue.agent import DialogueAct
from syntagma.tasks.dialogue.frames.definition import Definition
from syntagma.tasks.dialogue.frames.frame import Frame, Slot
from syntagma.tasks.dialogue.frames.signals import Signal
from syntagma.tasks.dialogue.frames.slot_types.kind import listing
from syntagma.tasks.dialogue.frames.state import FrameState, Stage
from syntagma.tasks.dialogue.frames.topics import Topic, Topics
from syntagma.tasks.dialogue.templates import fill
from syntagma.tasks.understanding.understander import Occasion
from syntagma.tasks.understanding.words import PhraseTable
from syntagma.tasks.values.extractor import TimeDirection, ValueExtractor


@dataclass(frozen=True)
class Bot:
    """A loaded file. Every turn reads it, and none changes it."""

    definition: Definition
    frames: Mapping[str, Frame]
    topics: Topics
    signals: PhraseTable[Signal]
    extractor: ValueExtractor


class Turn:
    """Each step may change the state and add to what is said. The state then gives the question."""

    def __init__(self, bot: Bot, state: FrameState, occasion: Occasion, confidence: float) -> None:
        self.bot, self.confidence = bot, confidence
        self.messages, self.thresholds = bot.definition.messages, bot.definition.thresholds
        self.state = state.model_copy(deep=True)
        self.has_reference = occasion.reference is not None
        now = occasion.reference or datetime.now(UTC).date()
        self.occasion = occasion._replace(reference=now, prefer=TimeDirection.FUTURE)
        self.today: date = now.date() if isinstance(now, datetime) else now
        self.said: list[str] = []
        self.act: DialogueAct | None = None  # if it is not simply that of the question
        self.topic: Topic | None = None
        self.understood = self.approved = self.echoes = False
        self.warnings: set[str] = set()

    @property
    def frame(self) -> Frame | None:
        return self.bot.frames.get(self.state.frame or "")

    @property
    def asked(self) -> Slot | None:
        return self.frame.slots.get(self.state.asked or "") if self.frame else None

    def say(self, text: str, act: DialogueAct | None = None) -> None:
        self.said.append(text)
        self.act, self.understood = act or self.act, True

    def fail(self, apology: str, *, is_explained: bool = False) -> None:
        """A first rejection is brief, and later ones say what is expected."""
        state = self.state
        state.failures += 1
        if state.failures >= self.bot.definition.max_failures:
            self.said, self.act = [self.messages.handover], DialogueAct.HANDOVER
            state.failures = 0
            return
        has_own_wording = self.asked and len(self.asked.definition.ask) > 1
        self.said.append(apology)
        if state.failures > 1 and not (is_explained or has_own_wording):
            self.said.append(self.help())
        self.act = DialogueAct.REJECT

    def help(self) -> str:
        state, frame, messages = self.state, self.frame, self.messages
        if state.offer or (state.is_open and (state.unconfirmed or state.stage is Stage.SUMMARY)):
            return messages.yes_or_no
        if frame and state.stage is Stage.CHANGE:
            return fill(
                messages.choices, {"values": listing([s.label for s in frame.slots.values()], "or")}
            )
        if frame and state.is_open and (slot := self.asked):
            own = slot.definition.help
            needed = fill(messages.needed, {"slot": slot.label})
            usual = "" if needed in self.said else needed
            return frame.fill(own, state.slots) if own else slot.kind.help() or usual
        if titles := [own.title for own in self.bot.frames.values()]:
            return fill(messages.abilities, {"frames": listing(titles[:8], "or")})
        questions = [own.questions[0] for own in self.bot.definition.faq if own.questions]
        return fill(messages.examples, {"question": questions[0]}) if questions else ""
