"""Puts what a turn gave into the frame, confirming it as its confidence requires."""

from collections.abc import Mapping

from syntagma.tasks.dialogue.frames.context import Filling, Findings
from syntagma.tasks.dialogue.frames.definition import SlotType
from syntagma.tasks.dialogue.frames.frame import Frame, Slot
from syntagma.tasks.dialogue.frames.hearing import Heard, stems_of
from syntagma.tasks.dialogue.frames.signals import APPROVING_WORDS, LINKING_WORDS, PLAIN_YES, Signal
from syntagma.tasks.dialogue.frames.state import Stage
from syntagma.tasks.dialogue.frames.turn import Turn
from syntagma.tasks.dialogue.templates import fill
from syntagma.tasks.understanding.words import phrase_of

_NO_REFERENCE = "Dates were counted from today in UTC. Send `reference_time` with the user's zone."


def update_slots(turn: Turn, findings: Findings, heard: Heard) -> None:
    state, frame = turn.state, turn.bot.frames[turn.state.frame or ""]
    before, stage = dict(state.slots), state.stage
    is_plain = not (findings.fillings or findings.faults or findings.withdrawn)
    if state.unconfirmed:
        _settle_doubt(turn, findings, heard)
    elif is_plain and stage is Stage.FILLING and heard.answer:
        _take_bare_answer(turn, heard)
    for name in findings.withdrawn:
        state.slots.pop(name, None)
        state.asked, turn.understood = name, True
    _take(turn, frame, findings.fillings)
    known = frame.completed(state.slots, turn.today)
    faults = [own for own in findings.faults if frame.applies(frame.slots[own], known)]
    for name in [own for own in faults if own not in findings.fillings][:1]:
        _refuse(turn, frame.slots[name], heard)

    if state.slots != before or state.unconfirmed or faults:
        state.amends, state.stage = state.amends or stage is Stage.DONE, Stage.FILLING
    elif stage in (Stage.SUMMARY, Stage.CHANGE):
        _weigh_approval(turn, heard, _only_agrees(frame, state.slots, findings, heard))
    for name, slot in frame.slots.items():
        if slot.definition.filled and state.slots.get(name) not in (None, before.get(name)):
            turn.say(frame.fill(slot.definition.filled, state.slots))


def _take(turn: Turn, frame: Frame, fillings: Mapping[str, Filling]) -> None:
    state, taken, echoed = turn.state, [], []
    for name, (value, score, _) in fillings.items():
        slot, score = frame.slots[name], score * turn.confidence
        if score < turn.thresholds.reject:
            continue
        turn.understood = True
        if slot.type is SlotType.DATE and not turn.has_reference:
            turn.warnings.add(_NO_REFERENCE)
        if value == state.slots.get(name):
            continue
        if score < turn.thresholds.implicit or slot.definition.confirm:
            state.unconfirmed[name] = value
            continue
        state.slots[name] = value
        taken.append(name)
        if score < turn.thresholds.silent and not slot.definition.filled:
            echoed.append(name)
    state.recent = taken or state.recent
    is_summed_up = frame.definition.confirm and not frame.missing(state.slots, turn.today)
    unsaid = [name for name in taken if not frame.slots[name].definition.filled]
    if echoed and not is_summed_up:
        turn.say(fill(turn.messages.echo, {"values": frame.worded(state.slots, unsaid)}))
        turn.echoes = True


def _settle_doubt(turn: Turn, findings: Findings, heard: Heard) -> None:
    """The turn follows "Did you mean ...?". Saying the value again is a yes."""
    state = turn.state
    name, value = next(iter(state.unconfirmed.items()))
    again = findings.fillings.get(name)
    if again.value == value if again else heard.answer is Signal.YES:
        state.slots[name], state.recent = value, [name]
        findings.fillings.pop(name, None)
    elif not (again or heard.answer or findings.fillings or findings.withdrawn or findings.faults):
        return
    del state.unconfirmed[name]
    turn.understood = True


def _take_bare_answer(turn: Turn, heard: Heard) -> None:
    """A yes or no, when the question was for a slot."""
    state, asked = turn.state, turn.asked
    if heard.answer is Signal.YES:
        turn.understood = turn.understood or (state.echoed and not heard.content)
    elif (
        state.echoed and len(state.recent) == 1 and not (asked and Signal.THANKS in heard.commands)
    ):
        state.slots.pop(state.recent[0], None)
        state.asked, turn.understood = state.recent[0], True
    elif state.echoed and state.recent:
        state.stage, turn.understood = Stage.CHANGE, True
    elif asked and asked.definition.any and asked.name not in state.slots:
        state.slots[asked.name], turn.understood = asked.definition.any, True
    elif asked and not asked.definition.required:
        state.asked, turn.understood = None, True


def _refuse(turn: Turn, slot: Slot, heard: Heard) -> None:
    state = turn.state
    state.slots.pop(slot.name, None)
    state.asked, state.stage = slot.name, Stage.FILLING
    if heard.has(Signal.INDIFFERENT) or heard.has(Signal.ANY):
        turn.said.append(fill(turn.messages.needed, {"slot": slot.label}))
    if turn.understood:
        turn.said.append(turn.help())
    else:
        turn.fail(turn.help() or "", is_explained=True)


def _only_agrees(frame: Frame, values: Mapping[str, str], findings: Findings, heard: Heard) -> bool:
    """Whether the words beside a yes only repeat the question. Any others may set a condition."""
    doubts = (Signal.CONTRAST, Signal.CORRECTION, Signal.WAIT, Signal.NEGATION, Signal.REFUSAL)
    words = heard.words.folded
    if "?" in words or any(map(heard.has, (*doubts, Signal.NO))):
        return False
    # "OK" before other words may only mean that the user has heard.
    if heard.content and words[0] not in PLAIN_YES:
        return False
    question = frame.definition.confirm if isinstance(frame.definition.confirm, str) else ""
    asked = phrase_of(f"{frame.title} {question} {frame.worded(values)}")
    harmless = {*stems_of([*asked, *LINKING_WORDS, *APPROVING_WORDS])}
    same = (own.run for name, own in findings.fillings.items() if own.value == values.get(name))
    repeated = {word for run in same for word in range(*run)}
    return all(
        word in repeated
        or heard.stems[word] in harmless
        or heard.cue_at(word)
        or not words[word].isalnum()
        for run in heard.content
        for word in range(*run)
    )


def _weigh_approval(turn: Turn, heard: Heard, only_agrees: bool) -> None:
    """Nothing was changed. Only an unqualified yes hands the frame back."""
    state = turn.state
    is_question = any(map(heard.is_question, heard.clauses))
    if heard.answer is Signal.YES and only_agrees and not is_question and turn.act is None:
        if state.stage is Stage.CHANGE:
            state.stage, turn.understood = Stage.FILLING, True
        elif turn.confidence >= turn.thresholds.implicit:
            turn.approved = turn.understood = True
    elif state.stage is Stage.CHANGE:
        if {"nothing", "none", "no"}.intersection(heard.words.folded):
            state.stage, turn.understood = Stage.FILLING, True
    elif heard.answer is Signal.NO or (heard.has(Signal.CORRECTION) and not is_question):
        state.stage, turn.understood = Stage.CHANGE, True
