"""All that a dialogue of frames remembers between turns."""

from enum import StrEnum
from typing import Annotated

from pydantic import Field

from syntagma.core.validation import Request
from syntagma.tasks.dialogue.agent import MAX_TURN_CHARS
from syntagma.tasks.dialogue.frames.definition import MAX_SLOTS

MAX_SUSPENDED = 3
MAX_OFFER_CHARS = 1000

_Name = Annotated[str, Field(max_length=80)]
_Slots = Annotated[
    dict[_Name, Annotated[str, Field(min_length=1, max_length=MAX_TURN_CHARS)]],
    Field(max_length=MAX_SLOTS),
]


class Stage(StrEnum):
    FILLING = "filling"
    SUMMARY = "summary"  # the whole frame waits for a yes
    CHANGE = "change"  # the user said no to it, and is asked what is wrong
    DONE = "done"


class Suspended(Request):
    frame: _Name
    slots: _Slots = Field({})
    amends: bool = False


class Offer(Request):
    """A topic that the user is asked about, and the words to read again if they agree."""

    topic: _Name
    text: str = Field(max_length=MAX_OFFER_CHARS)


class FrameState(Request):
    started: bool = False
    frame: _Name | None = None
    slots: _Slots = Field({})
    stage: Stage = Stage.FILLING
    asked: _Name | None = None
    unconfirmed: _Slots = Field({})
    recent: list[_Name] = Field([], max_length=MAX_SLOTS)  # the slots that were filled last
    echoed: bool = False  # whether the last reply repeated those back
    amends: bool = False
    offer: Offer | None = None
    suspended: list[Suspended] = Field([], max_length=MAX_SUSPENDED)
    failures: int = Field(0, ge=0, le=100)

    def open(self, frame: str | None, slots: dict[str, str] | None = None) -> None:
        self.frame, self.slots, self.stage = frame, slots or {}, Stage.FILLING
        self.asked, self.unconfirmed, self.recent, self.amends = None, {}, [], False

    @property
    def is_open(self) -> bool:
        return self.frame is not None and self.stage is not Stage.DONE
