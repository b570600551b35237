"""Opens, suspends and resumes frames, and answers from the FAQ in between."""

from syntagma.tasks.dialogue.agent import DialogueAct
from syntagma.tasks.dialogue.frames.state import MAX_SUSPENDED, Suspended
from syntagma.tasks.dialogue.frames.topics import Topic
from syntagma.tasks.dialogue.frames.turn import Turn
from syntagma.tasks.dialogue.templates import fill


def answer_question(turn: Turn, topic: Topic) -> None:
    turn.say((turn.bot.topics.faq[topic.key].answer or "").strip(), DialogueAct.ANSWER)
    turn.topic = topic


def start_frame(turn: Turn, topic: Topic) -> None:
    state, frame = turn.state, turn.bot.frames[topic.frame or ""]
    waiting = next((own for own in state.suspended if own.frame == frame.name), None)
    state.suspended = [own for own in state.suspended if own is not waiting]
    if state.is_open and state.frame and state.slots:
        suspend_frame(turn, Suspended(frame=state.frame, slots=state.slots, amends=state.amends))
    state.open(frame.name, waiting.slots if waiting else None)
    state.amends = bool(waiting and waiting.amends)
    turn.understood = True
    if turn.act is not DialogueAct.ANSWER:
        turn.topic, turn.act = topic, None
    if frame.definition.intro and not waiting:
        turn.say(frame.fill(frame.definition.intro, {}))
    elif topic.score * turn.confidence < turn.thresholds.silent:
        turn.say(fill(turn.messages.abilities, {"frames": frame.title}))


def suspend_frame(turn: Turn, frame: Suspended) -> None:
    others = [own for own in turn.state.suspended if own.frame != frame.frame]
    turn.state.suspended = [*others, frame][-MAX_SUSPENDED:]


def resume_frame(turn: Turn) -> None:
    """Close the frame, and go back to the one that it interrupted, if any."""
    state = turn.state
    state.open(None)
    if state.suspended:
        waiting = state.suspended.pop()
        state.open(waiting.frame, waiting.slots)
        state.amends = waiting.amends
        turn.say(fill(turn.messages.resume, {"frame": turn.bot.frames[waiting.frame].title}))
