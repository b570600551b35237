"""All that a turn says about a frame's slots: values, lack of preference, and withdrawals."""

from collections.abc import Sequence

from syntagma.tasks.dialogue.frames.assignment import assign
from syntagma.tasks.dialogue.frames.context import UNASKED, Context, Filling, Findings, RunTest
from syntagma.tasks.dialogue.frames.definition import SlotType
from syntagma.tasks.dialogue.frames.frame import Slot
from syntagma.tasks.dialogue.frames.free_text import read_answer, text_mentions
from syntagma.tasks.dialogue.frames.hearing import Run
from syntagma.tasks.dialogue.frames.signals import Signal
from syntagma.tasks.dialogue.frames.state import Stage


def read_slots(
    context: Context, skipped: Sequence[Run] = (), *, takes_text: bool = True
) -> Findings:
    """`skipped` are clauses about something else. `takes_text` lets any words be an answer."""
    findings = Findings()

    def is_usable(run: Run) -> bool:
        return not any(map(run.overlaps, skipped))

    asked = context.asked
    if takes_text and asked and asked.type is SlotType.MESSAGE:
        if any(map(is_usable, context.heard.content)):
            whole = Run(0, len(context.folded))
            findings.fillings[asked.name] = Filling(context.heard.words.text.strip(), 1.0, whole)
            findings.used.append(whole)
        return findings
    mentions = [
        own for own in [*context.mentions, *text_mentions(context)] if is_usable(own[1].run)
    ]
    assign(context, mentions, findings)
    _read_indifference(context, findings, is_usable)
    _read_booleans(context, findings, is_usable)
    _read_withdrawals(context, findings, is_usable)
    if takes_text and asked and asked.is_text and asked.name not in findings.fillings:
        read_answer(context, asked, findings, is_usable)
    return findings


def _read_indifference(context: Context, findings: Findings, is_usable: RunTest) -> None:
    heard = context.heard
    for run in filter(is_usable, [*heard.runs(Signal.INDIFFERENT), *heard.runs(Signal.ANY)]):
        if findings.touch(run):
            continue
        for slot in _indifferent_about(context, run, findings):
            value = slot.definition.any or slot.default(context.today)
            findings.used.append(run)
            if value is not None:
                score = 1.0 if slot is context.asked else UNASKED
                findings.fillings.setdefault(slot.name, Filling(value, score, run))
            elif slot is context.asked and slot.name not in findings.fillings:
                findings.faults.append(slot.name)


def _indifferent_about(context: Context, run: Run, findings: Findings) -> list[Slot]:
    segment, cue = context.heard.segment_of(run.first), context.heard.cue_at(run.first)
    names = [(own, slots) for own, slots in context.names if segment.holds(own) and len(slots) == 1]
    names = [own for own in names if own[1][0] not in findings.fillings]
    is_any = context.folded[run.first] == "any" or bool(cue and Signal.ANY in cue.signals)
    if is_any:
        if context.folded[run.end : run.end + 1] in (["else"], ["other"]):
            return []
        if not {"there", "have", "know", "got"}.isdisjoint(
            context.folded[max(run.first - 2, segment.first) : run.first]
        ):
            return []  # "is there any Thai food?"
        names = [
            own
            for own in names
            if own[0].first >= run.first and context.links(run.end, own[0].first)
        ]
    if names:
        return [context.frame.slots[slots[0]] for _, slots in names]
    is_answer = not is_any or (
        run.first - segment.first < 3
        and not context.heard.is_question(segment)
        and not findings.touch(segment)
        and not context.heard.has(Signal.QUESTION)
    )
    return [context.asked] if context.asked and is_answer else []


def _read_booleans(context: Context, findings: Findings, is_usable: RunTest) -> None:
    asked, answer = context.asked, context.heard.answer
    for run, names in context.names:
        slot, segment = context.frame.slots[names[0]], context.heard.segment_of(run.first)
        is_whole = context.heard.text(run).lower() in (
            slot.label.lower(),
            *map(str.lower, slot.definition.cues),
        )
        if (
            slot.type is SlotType.BOOLEAN
            and is_whole
            and is_usable(run)
            and not context.heard.is_question(segment)
        ):
            is_off = (
                context.is_negated(run) or "no" in context.folded[max(run.first - 1, 0) : run.first]
            )
            findings.fillings[slot.name] = Filling("no" if is_off else "yes", 0.75, run)
            findings.used.append(run)
    is_about_another = answer is Signal.NO and findings.fillings.keys() & context.state.slots.keys()
    if (
        asked
        and asked.type is SlotType.BOOLEAN
        and answer
        and not (is_about_another or context.state.unconfirmed)
    ):
        findings.fillings[asked.name] = Filling(answer.value, 1.0, Run(0, 1))


def _read_withdrawals(context: Context, findings: Findings, is_usable: RunTest) -> None:
    """A turn such as "change the date" names a slot, and gives no value for it."""
    heard, state = context.heard, context.state
    if not (context.is_correction or heard.has(Signal.REFUSAL) or state.stage is Stage.CHANGE):
        return
    valued = list(findings.used)
    for run, names in context.names:
        filled = [name for name in names if name in state.slots and name not in findings.fillings]
        segment = heard.segment_of(run.first)
        is_request = not heard.is_question(segment)  # unlike "sorry, what was the date?"
        has_value = any(map(segment.overlaps, valued))
        if len(filled) == 1 and is_usable(run) and is_request and not has_value:
            findings.withdrawn.append(filled[0])
            findings.used.append(run)
