"""Acts on the words that steer a dialogue, such as "cancel", "help" and "thanks"."""

from syntagma.tasks.dialogue.agent import DialogueAct
from syntagma.tasks.dialogue.frames.agenda import answer_question, resume_frame, start_frame
from syntagma.tasks.dialogue.frames.definition import SlotType
from syntagma.tasks.dialogue.frames.hearing import Heard
from syntagma.tasks.dialogue.frames.signals import Signal
from syntagma.tasks.dialogue.frames.state import Stage
from syntagma.tasks.dialogue.frames.turn import Turn

_COMMANDS = frozenset(
    {Signal.CANCEL, Signal.RESTART, Signal.REPEAT, Signal.HELP, Signal.WAIT, Signal.HUMAN}
    | {Signal.HELLO, Signal.THANKS, Signal.GOODBYE}
)


def obey(turn: Turn, heard: Heard, is_first: bool) -> bool:
    """Act on the segments that are bare commands. True if that deals with the whole turn."""
    if heard.content and turn.asked and turn.asked.type is SlotType.MESSAGE:
        return False
    commands = set(heard.commands)
    wants_person = any(run.end - run.first > 2 for run in heard.runs(Signal.HUMAN))
    is_idle = not (turn.state.is_open or heard.content or heard.answer)
    if (is_idle or wants_person or Signal.HUMAN in commands) and _is_a_topic(turn, heard):
        return True
    if wants_person or Signal.HUMAN in commands:
        turn.say(turn.messages.handover, DialogueAct.HANDOVER)
        return True
    if Signal.RESTART in commands:
        amends = turn.state.amends  # or the caller would make a second booking
        turn.state.open(turn.state.frame or turn.bot.definition.first_frame)
        turn.state.amends = amends
        turn.say(turn.messages.restart)
    elif Signal.CANCEL in commands and not (heard.content and heard.has(Signal.CORRECTION)):
        return _cancel(turn, heard)
    return not heard.content and (turn.understood or _make_small_talk(turn, heard, is_first))


def greet(turn: Turn, is_first: bool) -> None:
    turn.say(turn.messages.greeting, DialogueAct.GREET)
    if is_first and turn.frame and turn.frame.definition.intro:
        turn.say(turn.frame.fill(turn.frame.definition.intro, turn.state.slots))


def _is_a_topic(turn: Turn, heard: Heard) -> bool:
    """The file may have its own answer to "hello", or a frame for "cancel"."""
    topic = turn.bot.topics.best([heard.words.text])[0]
    if topic is None or topic.score < max(turn.thresholds.silent, 0.95):
        return False
    # One word gives the classifier little to go on, so the examples must have that command too.
    taught = turn.bot.topics.signals.get(topic.key)
    said = {own for cue in heard.cues for own in cue.signals} & _COMMANDS
    if taught is not None and said and taught.isdisjoint(said):
        return False
    (start_frame if topic.frame else answer_question)(turn, topic)
    return True


def _cancel(turn: Turn, heard: Heard) -> bool:
    state, frame = turn.state, turn.frame
    is_about_cancelling = frame and "cancel" in frame.title.lower()
    if is_about_cancelling and state.stage is Stage.SUMMARY and "cancel" in heard.words.folded:
        # "Cancel it" could be the yes to "Cancel this order?", or the opposite.
        if heard.answer is None:
            turn.say(turn.messages.yes_or_no)
        return heard.answer is None
    if not frame or frame.definition.keep or state.stage is not Stage.DONE:
        turn.say(turn.messages.cancel, DialogueAct.CANCEL)
        resume_frame(turn)
    elif not heard.content:
        turn.say(turn.messages.too_late, DialogueAct.REJECT)
    return not heard.content


def _make_small_talk(turn: Turn, heard: Heard, is_first: bool) -> bool:
    commands, state, messages = set(heard.commands), turn.state, turn.messages
    is_finished = not state.is_open and not is_first and heard.answer is Signal.NO
    is_answer = (
        state.is_open and heard.answer and (state.stage is Stage.SUMMARY or state.unconfirmed)
    )
    is_leaving = Signal.GOODBYE in commands and heard.answer is Signal.NO
    if is_answer and Signal.WAIT not in commands and not is_leaving:
        return False
    if Signal.GOODBYE in commands or (is_finished and not heard.has(Signal.CORRECTION)):
        turn.say(messages.goodbye, DialogueAct.GOODBYE)
    elif Signal.HELP in commands:
        turn.say(turn.help() or messages.reject)
        turn.understood = not state.is_open
        state.failures = min(state.failures + state.is_open, 100)
    elif Signal.WAIT in commands:
        turn.say(messages.wait)
    elif Signal.HELLO in commands:
        greet(turn, is_first)
    elif Signal.THANKS in commands and not (state.is_open and heard.answer):
        turn.say(messages.thanks, None if state.is_open else DialogueAct.CHAT)
    elif Signal.REPEAT in commands or (heard.answer and not state.is_open):
        turn.understood = True
    else:
        return False
    return True
