"""The interface of every model whose task is `dialogue`. The caller keeps the state."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Generic, TypeVar

from pydantic import ValidationError
from typing_extensions import TypedDict

from syntagma.core.errors import InvalidInputError
from syntagma.core.validation import Request, check_values, describe_faults
from syntagma.core.work import Costed
from syntagma.tasks.understanding.understander import Occasion

MAX_TURN_CHARS = 5000

_MAX_STATE_PARTS = 2000  # keys, items and values together

State = TypeVar("State", bound=Request)


class DialogueAct(StrEnum):
    GREET = "greet"
    ASK = "ask"
    CONFIRM = "confirm"
    REJECT = "reject"
    ANSWER = "answer"
    DONE = "done"
    CANCEL = "cancel"
    HANDOVER = "handover"
    GOODBYE = "goodbye"
    CHAT = "chat"


class FilledFrame(TypedDict):
    """With `amends`, it replaces the last frame of this name that was handed back."""

    name: str
    slots: dict[str, str]
    amends: bool


@dataclass(frozen=True)
class Reply(Generic[State]):
    text: str
    act: DialogueAct
    state: State
    done: bool = False
    frame: FilledFrame | None = None
    question: str | None = None  # the end of `text`, if that waits for an answer
    topic: str | None = None
    score: float | None = None
    warnings: tuple[str, ...] = ()


class Agent(Costed, ABC, Generic[State]):
    state_type: type[State]

    @abstractmethod
    def respond(
        self, text: str, state: State, occasion: Occasion, confidence: float = 1.0
    ) -> Reply[State]:
        """`confidence` is in the text itself, as a speech recogniser gives it."""

    def check(self, state: State) -> None:
        """Raises ValueError if this model could not be in a state that has the right shape."""

    def slots(self, state: State) -> Mapping[str, str]:
        return {}

    def overhear(self, state: State, said: str, acts: Sequence[str | tuple[str, str]]) -> State:
        """The state had this model said what another system did, for replaying its dialogues."""
        return state

    def read_state(self, given: Mapping[str, Any] | None, place: str = "state") -> State:
        advice = "Send the state of this model's last reply, or null to start again."
        if _is_too_large(given):
            cause = f"{place}: it has more than {_MAX_STATE_PARTS:,} parts."
        else:
            check_values(given, (place,), [place])
            try:
                state = self.state_type.model_validate(given or {})
                self.check(state)
            except ValidationError as error:
                cause = describe_faults(error.errors(), (place,))
            except ValueError as error:
                cause = f"{place}: {error}."
            else:
                return state
        raise InvalidInputError(f"{cause} {advice}", code="invalid_state")


def _is_too_large(state: Any) -> bool:
    waiting, parts = [state], 1
    while waiting:
        if isinstance(part := waiting.pop(), dict | list):
            if (parts := parts + len(part)) > _MAX_STATE_PARTS:
                return True
            waiting += part.values() if isinstance(part, dict) else part
    return False
