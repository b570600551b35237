"""The algorithm `frames`, as it is served. Its artifact is the file and what that taught."""

import re
from collections.abc import Iterator, Mapping, Sequence

from pydantic import BaseModel, Field

from syntagma.core.algorithm import Dependencies
from syntagma.core.artifact import Artifact
from syntagma.formats.files.yaml_files import parse_as
from syntagma.tasks.dialogue.agent import Agent, Reply
from syntagma.tasks.dialogue.frames.definition import Definition
from syntagma.tasks.dialogue.frames.frame import Frame
from syntagma.tasks.dialogue.frames.hearing import signal_table, stems_of
from syntagma.tasks.dialogue.frames.policy import respond
from syntagma.tasks.dialogue.frames.state import FrameState, Stage
from syntagma.tasks.dialogue.frames.topics import Topics
from syntagma.tasks.dialogue.frames.turn import Bot, Turn
from syntagma.tasks.understanding.model import IntentsAndSlots
from syntagma.tasks.understanding.understander import Occasion
from syntagma.tasks.understanding.words import phrase_of

MAX_FILE_BYTES = 2_000_000
LEARNT = "learnt"


class FramesSource(BaseModel):
    text: str = Field(max_length=2 * MAX_FILE_BYTES)


class FrameAgent(Agent[FrameState]):
    state_type = FrameState
    seconds_per_word = 2e-5

    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        self._source = artifact.config(FramesSource).text
        definition = parse_as(Definition, self._source)
        own = IntentsAndSlots(artifact.part(LEARNT), dependencies) if LEARNT in artifact else None
        signals = signal_table(definition.phrases)
        self._bot = Bot(
            definition,
            {name: Frame(name, frame) for name, frame in definition.frames.items()},
            Topics(definition, own, dependencies.get("understanding"), signals),
            signals,
            dependencies["values"],
        )

    def respond(
        self, text: str, state: FrameState, occasion: Occasion, confidence: float = 1.0
    ) -> Reply[FrameState]:
        return respond(Turn(self._bot, state, occasion, confidence), text)

    def check(self, state: FrameState) -> None:
        self._check_slots(state.frame, [*state.slots.items(), *state.unconfirmed.items()])
        self._check_slots(
            state.frame, [(name, None) for name in (*state.recent, state.asked) if name is not None]
        )
        for waiting in state.suspended:
            self._check_slots(waiting.frame, list(waiting.slots.items()))
        if state.offer and state.offer.topic not in self._bot.topics.keys:
            raise ValueError(f"this model has no topic {state.offer.topic!r}")

    def slots(self, state: FrameState) -> Mapping[str, str]:
        return state.slots

    def overhear(
        self, state: FrameState, said: str, acts: Sequence[str | tuple[str, str]]
    ) -> FrameState:
        if (frame := self._bot.frames.get(state.frame or "")) is None:
            return state
        asked = [act for act in acts if isinstance(act, str) and act in frame.slots]
        if not acts and (questions := re.findall(r"[^.!?]+\?", said[-500:])):
            found = frame.names.find(stems_of(phrase_of(questions[-1])))
            asked = [names[0] for _, _, names in found]
        offered = {
            act[0]: act[1]
            for act in acts
            if isinstance(act, tuple)
            and act[0] in frame.slots
            and frame.slots[act[0]].accepts(act[1])
        }
        changes = {"asked": next(iter(asked), None), "unconfirmed": offered, "echoed": False}
        reopened = {"stage": Stage.FILLING} if asked or offered else {}
        return state.model_copy(update={**changes, **reopened, "offer": None, "failures": 0})

    def export(self) -> Iterator[bytes]:
        yield self._source.encode()

    def _check_slots(self, name: str | None, slots: Sequence[tuple[str, str | None]]) -> None:
        if name is not None and name not in self._bot.frames:
            raise ValueError(f"this model has no frame {name!r}")
        known = {} if name is None else self._bot.frames[name].slots
        for slot, value in slots:
            if slot not in known:
                raise ValueError(
                    f"the frame {name!r} has no slot {slot!r}"
                    if name
                    else "it has slots, but no `frame`"
                )
            if value is not None and not known[slot].accepts(value):
                raise ValueError(f"{value[:60]!r} is not a value of the slot {slot!r}")
