"""Decides whether each clause asks a question, asks for a frame, or fills the open one."""

from syntagma.tasks.dialogue.frames.agenda import answer_question, start_frame, suspend_frame
from syntagma.tasks.dialogue.frames.context import Context, Findings
from syntagma.tasks.dialogue.frames.definition import SlotType
from syntagma.tasks.dialogue.frames.filling import read_slots
from syntagma.tasks.dialogue.frames.frame import Frame
from syntagma.tasks.dialogue.frames.hearing import Heard, Run
from syntagma.tasks.dialogue.frames.signals import Signal
from syntagma.tasks.dialogue.frames.slot_types.kind import Source
from syntagma.tasks.dialogue.frames.state import (
    MAX_OFFER_CHARS,
    FrameState,
    Offer,
    Stage,
    Suspended,
)
from syntagma.tasks.dialogue.frames.topics import FRAME, Topic
from syntagma.tasks.dialogue.frames.turn import Turn
from syntagma.tasks.dialogue.frames.updating import update_slots


def route(turn: Turn, heard: Heard, source: Source) -> None:
    """Answer the clauses that ask something, open a frame if one is wanted, and then fill."""
    state, frame = turn.state, turn.frame
    context = context_for(turn, frame, heard, source) if frame else None
    present = read_slots(context, takes_text=False) if context else Findings()
    topics = turn.bot.topics.best([heard.text(clause) for clause in heard.clauses])
    sure: list[tuple[Run, Topic]] = []
    doubtful: list[tuple[Run, Topic]] = []
    for clause, topic in zip(heard.clauses, topics, strict=True):
        if topic and _is_meant(turn, clause, topic, heard, present):
            (sure if _is_sure(turn, topic) else doubtful).append((clause, topic))
    questions = [own for own in sure if not own[1].frame]
    for topic in {topic.key: topic for _, topic in questions}.values():
        answer_question(turn, topic)
    skipped = [clause for clause, _ in questions]

    if requests := [own for own in sure if own[1].frame]:
        _start_all(turn, requests, skipped)
        context = context_for(turn, turn.bot.frames[state.frame or ""], heard, source)
    elif state.is_open or _reopens(turn, heard, present):
        skipped += [clause for clause, _ in doubtful]
    else:
        context = None
    if context:
        update_slots(turn, read_slots(context, skipped), heard)
    if not turn.understood and turn.act is None:
        _guess(turn, [topic for _, topic in doubtful], heard, source, present)


def context_for(turn: Turn, frame: Frame, heard: Heard, source: Source) -> Context:
    state = turn.state if frame is turn.frame else FrameState()
    tagged = turn.bot.topics.slots(heard.words.text, frame.name, turn.occasion)
    return Context(frame, state, heard, source, tagged, turn.today)


def _start_all(turn: Turn, requests: list[tuple[Run, Topic]], skipped: list[Run]) -> None:
    """The first request is taken up, and the others wait their turn."""
    first = requests[0][1]
    start_frame(turn, first)
    for clause, topic in requests[1:]:
        if topic.frame and topic.frame != first.frame and topic.score >= turn.thresholds.silent:
            skipped.append(clause)
            suspend_frame(turn, Suspended(frame=topic.frame))


def _is_sure(turn: Turn, topic: Topic) -> bool:
    """Leaving a frame half filled takes more confidence than answering a question does."""
    interrupts = topic.frame and turn.state.is_open
    least = turn.thresholds.silent if interrupts else turn.thresholds.implicit
    return topic.score * turn.confidence >= least


def _is_meant(turn: Turn, clause: Run, topic: Topic, heard: Heard, present: Findings) -> bool:
    """Whether a clause is about its likeliest topic, and not an answer within the frame."""
    state, frame, asked = turn.state, turn.frame, turn.asked
    is_in_frame = state.is_open or _reopens(turn, heard, present)
    if topic.score * turn.confidence < turn.thresholds.reject:
        return False
    if frame and topic.frame == frame.name:
        return not (is_in_frame or frame.definition.keep)
    if not is_in_frame:
        return True
    if asked and asked.type is SlotType.MESSAGE:
        return False
    has_values = present.touch(clause)
    if not (has_values or (asked and asked.is_text)):
        return True
    is_change = has_values and heard.has(Signal.CORRECTION)
    if heard.is_question(clause) and not (topic.frame and is_change):
        return not has_values or _is_sure(turn, topic)
    answer = present.fillings.get(asked.name) if asked else None
    if is_change or (answer and answer.run.overlaps(clause)) or (has_values and not topic.frame):
        return False
    return clause.end - clause.first > 3 and topic.score >= turn.thresholds.silent


def _reopens(turn: Turn, heard: Heard, present: Findings) -> bool:
    """Whether the turn changes the frame that was handed back last."""
    state, frame = turn.state, turn.frame
    if not frame or state.stage is not Stage.DONE:
        return False
    changes = any(state.slots.get(name) != own.value for name, own in present.fillings.items())
    is_more = not {"another", "also", "second", "new"}.isdisjoint(heard.words.folded)
    is_correction = (
        heard.has(Signal.CORRECTION) or heard.has(Signal.NEGATION) or heard.answer is Signal.NO
    ) and not is_more
    return bool(changes or present.withdrawn or present.faults) and (
        frame.definition.keep or is_correction
    )


def _guess(
    turn: Turn, topics: list[Topic], heard: Heard, source: Source, present: Findings
) -> None:
    """Nothing was sure. Ask about the likeliest topic, or about a frame that the values fit."""
    topic = max(topics, key=lambda own: own.score, default=None)
    if topic is None and turn.frame and turn.frame.definition.keep and present.fillings:
        turn.understood = True  # it only repeats what the frame has
    elif topic is None and not (turn.state.is_open or any(map(heard.is_question, heard.clauses))):
        fits = [own for own in turn.bot.frames.values() if _fits(turn, own, heard, source)]
        name = fits[0].name if len(fits) == 1 else turn.bot.definition.first_frame
        topic = Topic(FRAME + name, turn.thresholds.reject) if name else None
    if topic and (topic.frame or turn.bot.topics.faq[topic.key].questions):
        turn.state.offer = Offer(topic=topic.key, text=heard.words.text[:MAX_OFFER_CHARS])
        turn.topic, turn.understood = topic, True


def _fits(turn: Turn, frame: Frame, heard: Heard, source: Source) -> bool:
    """Whether the frame's values make up much of the turn. "Nice day today" asks for nothing."""
    found = read_slots(Context(frame, FrameState(), heard, source, (), turn.today)).fillings
    runs = {own.run for own in found.values() if own.score >= turn.thresholds.implicit}
    words = sum(end - first for first, end in heard.content)
    return len(runs) > 1 or 2 * sum(end - first for first, end in runs) >= max(words, 1)
