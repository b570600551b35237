"""The steps of one turn, in order."""

from syntagma.tasks.dialogue.agent import DialogueAct, Reply
from syntagma.tasks.dialogue.frames.agenda import answer_question, start_frame
from syntagma.tasks.dialogue.frames.commands import greet, obey
from syntagma.tasks.dialogue.frames.definition import SlotType
from syntagma.tasks.dialogue.frames.filling import read_slots
from syntagma.tasks.dialogue.frames.hearing import Heard
from syntagma.tasks.dialogue.frames.replying import conclude
from syntagma.tasks.dialogue.frames.routing import context_for, route
from syntagma.tasks.dialogue.frames.signals import Signal
from syntagma.tasks.dialogue.frames.slot_types.kind import Source
from syntagma.tasks.dialogue.frames.state import FrameState, Stage
from syntagma.tasks.dialogue.frames.topics import Topic
from syntagma.tasks.dialogue.frames.turn import Turn
from syntagma.tasks.dialogue.frames.updating import update_slots
from syntagma.tasks.understanding.words import Words


def respond(turn: Turn, text: str) -> Reply[FrameState]:
    state = turn.state
    is_first, state.started = not state.started, True
    if is_first and state.frame is None:
        state.open(turn.bot.definition.first_frame)
        if state.frame and text.strip():
            state.asked = _first_to_ask(turn)
    if not text.strip():
        _hear_silence(turn, is_first)
    elif turn.confidence < turn.thresholds.reject:
        turn.fail(turn.messages.reject)
    else:
        _hear(turn, text, is_first)
    if turn.understood:
        state.failures = 0
    state.echoed = turn.echoes
    return conclude(turn)


def _first_to_ask(turn: Turn) -> str | None:
    """A first turn can answer the first question before it is put, but not with free text."""
    slot = turn.frame and turn.frame.missing({}, turn.today)
    return slot.name if slot and not slot.is_text and slot.type is not SlotType.BOOLEAN else None


def _hear_silence(turn: Turn, is_first: bool) -> None:
    if is_first or not (turn.state.is_open or turn.state.offer):
        greet(turn, is_first)
    else:
        frame, asked = turn.frame, turn.asked
        own = frame and asked and frame.fill(asked.definition.silence or "", turn.state.slots)
        turn.fail(own or turn.messages.silence)


def _hear(turn: Turn, text: str, is_first: bool) -> None:
    state = turn.state
    heard, source = _listen(turn, text)
    offer, state.offer = state.offer, None
    if offer and heard.answer is Signal.YES and not heard.has(Signal.CONTRAST):
        if not (frame := Topic(offer.topic, 1.0).frame):
            return answer_question(turn, Topic(offer.topic, 1.0))
        start_frame(turn, Topic(offer.topic, 1.0))
        rest = text if heard.content else ""
        heard, source = _listen(turn, f"{offer.text}. {rest}")
        return update_slots(
            turn, read_slots(context_for(turn, turn.bot.frames[frame], heard, source)), heard
        )
    if offer and heard.answer is Signal.NO and not heard.content:
        turn.understood = True
        return None
    if obey(turn, heard, is_first):
        if not turn.act or turn.act is DialogueAct.GREET:
            state.offer = offer
        return None
    route(turn, heard, source)
    if not turn.understood and turn.act is None:
        is_question = any(map(heard.is_question, heard.clauses))
        if is_first and state.is_open and not is_question:
            return greet(turn, is_first)
        if state.stage is Stage.SUMMARY and heard.answer and not is_question:
            turn.fail(turn.messages.yes_or_no, is_explained=True)
        else:
            turn.fail(turn.messages.unknown if is_question else turn.messages.reject)
    return None


def _listen(turn: Turn, text: str) -> tuple[Heard, Source]:
    source = Source(Words.of(text), turn.occasion, turn.bot.extractor)
    values = [run for run, _ in source.values] if turn.bot.frames else []
    if (asked := turn.asked) and asked.type is SlotType.CHOICE:
        values += [own.run for own in asked.kind.mentions(source) if own.score == 1]
    return Heard(source.words, turn.bot.signals, values), source
