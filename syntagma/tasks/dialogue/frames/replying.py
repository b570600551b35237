"""Ends a turn with the next question, or hands back the frame."""

from syntagma.tasks.dialogue.agent import DialogueAct, FilledFrame, Reply
from syntagma.tasks.dialogue.frames.agenda import resume_frame, suspend_frame
from syntagma.tasks.dialogue.frames.state import FrameState, Offer, Stage, Suspended
from syntagma.tasks.dialogue.frames.topics import FRAME, Topic
from syntagma.tasks.dialogue.frames.turn import Turn
from syntagma.tasks.dialogue.templates import fill


def conclude(turn: Turn) -> Reply[FrameState]:
    question, filled = None, None
    act = turn.act or DialogueAct.ASK
    if act not in (DialogueAct.GOODBYE, DialogueAct.HANDOVER):
        question, asking = _question(turn)
        act = turn.act or asking
        if question is None and turn.state.is_open:
            filled, act = _hand_back(turn), DialogueAct.DONE
            question = _question(turn)[0]
        elif question is None:
            question = _invitation(turn)
    return Reply(
        " ".join(filter(None, [*turn.said, question])),
        act,
        turn.state,
        done=filled is not None,
        frame=filled,
        question=question,
        topic=_topic_name(turn),
        score=turn.topic.score if turn.topic else None,
        warnings=tuple(turn.warnings),
    )


def _invitation(turn: Turn) -> str | None:
    """With no frame open. An answer, or a list of what the bot can do, needs none after it."""
    if turn.act is DialogueAct.ANSWER or (
        turn.act is DialogueAct.REJECT and turn.state.failures > 1
    ):
        return None
    has_helped = turn.state.stage is Stage.DONE or turn.act in (
        DialogueAct.CANCEL,
        DialogueAct.CHAT,
    )
    if has_helped and turn.said and turn.act is not DialogueAct.GREET:
        return turn.messages.anything_else
    return turn.messages.ready


def _topic_name(turn: Turn) -> str | None:
    if turn.topic is None:
        return None
    return turn.topic.frame or turn.bot.topics.faq[turn.topic.key].topic


def _question(turn: Turn) -> tuple[str | None, DialogueAct]:
    """What the state waits for, which it also records. None if there is nothing to ask."""
    state, frame, messages = turn.state, turn.frame, turn.messages
    if state.offer:
        return _offered(turn, Topic(state.offer.topic, 0)), DialogueAct.CONFIRM
    if not (frame and state.is_open):
        return None, DialogueAct.ASK
    for name, value in state.unconfirmed.items():
        wording = frame.slots[name].worded(value)
        return fill(messages.confirm_value, {"value": wording}), DialogueAct.CONFIRM
    # A date's limits move with the day, so they could not be checked when the state was read.
    state.slots = {
        name: own for name, own in state.slots.items() if frame.slots[name].accepts(own, turn.today)
    }
    values, slot = frame.completed(state.slots, turn.today), turn.asked
    if state.stage is Stage.CHANGE:
        state.asked = None
        return messages.change, DialogueAct.ASK
    if not slot or slot.name in state.slots or not frame.applies(slot, values):
        slot = frame.missing(state.slots, turn.today)
    state.asked = slot.name if slot else None
    if slot:
        state.stage = Stage.FILLING
        asks = slot.definition.ask or [fill(messages.ask, {"slot": slot.label})]
        return frame.fill(asks[min(state.failures, len(asks) - 1)], values), DialogueAct.ASK
    if (confirm := frame.definition.confirm) and not turn.approved:
        state.stage = Stage.SUMMARY
        if isinstance(confirm, str):
            return frame.fill(confirm, values), DialogueAct.CONFIRM
        if values:
            return fill(messages.summary, {"values": frame.worded(values)}), DialogueAct.CONFIRM
        return fill(messages.confirm_frame, {"frame": frame.title}), DialogueAct.CONFIRM
    return None, DialogueAct.DONE


def _offered(turn: Turn, topic: Topic) -> str:
    if topic.frame:
        return fill(turn.messages.confirm_frame, {"frame": turn.bot.frames[topic.frame].title})
    entry = turn.bot.topics.faq[topic.key]
    return fill(turn.messages.confirm_question, {"question": (entry.questions or [entry.topic])[0]})


def _hand_back(turn: Turn) -> FilledFrame:
    state, frame = turn.state, turn.bot.frames[turn.state.frame or ""]
    values = frame.completed(state.slots, turn.today)
    filled = FilledFrame(name=frame.name, slots=values, amends=state.amends)
    turn.say(frame.fill(frame.definition.done or turn.messages.done, values))
    state.stage, state.asked, state.amends, turn.approved = Stage.DONE, None, False, False
    if state.suspended:
        resume_frame(turn)
        # One turn hands back one frame, so a frame that is already full waits for a yes.
        if _question(turn)[0] is None and state.frame:
            state.offer = Offer(topic=FRAME + state.frame, text="")
            suspend_frame(
                turn, Suspended(frame=state.frame, slots=state.slots, amends=state.amends)
            )
            state.open(None)
    return filled
