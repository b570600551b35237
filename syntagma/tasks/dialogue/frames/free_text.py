"""Finds the values of slots that take any words, such as names and addresses."""

from collections.abc import Collection, Iterator

from syntagma.tasks.dialogue.frames.context import (
    DOUBTFUL,
    UNASKED,
    Context,
    Filling,
    Findings,
    RunTest,
)
from syntagma.tasks.dialogue.frames.definition import SlotType
from syntagma.tasks.dialogue.frames.frame import Slot
from syntagma.tasks.dialogue.frames.hearing import Run
from syntagma.tasks.dialogue.frames.signals import PREPOSITIONS
from syntagma.tasks.dialogue.frames.slot_types.kind import Mention
from syntagma.text.hyphenation import is_common_word

_LED_SCORE = 0.75
_LONGEST_NAME = 6  # words that pass without a question


def text_mentions(context: Context) -> Iterator[tuple[Slot, Mention]]:
    for slot in context.frame.slots.values():
        if slot.type is SlotType.TEXT:
            found = (*_tagged(context, slot), *_named(context, slot), *_led(context, slot))
            yield from ((slot, mention) for mention in found)


def _tagged(context: Context, slot: Slot) -> Iterator[Mention]:
    for run, found in context.tagged:
        segment = context.trimmed(context.heard.segment_of(run.first))
        is_short_answer = slot is context.asked and segment.end - segment.first <= 4
        has_content = not all(map(context.heard.cue_at, range(*run)))
        if slot.is_called(found.name) and has_content and not is_short_answer:
            yield Mention(run, found.value, min(found.score, UNASKED))


def _named(context: Context, slot: Slot) -> Iterator[Mention]:
    """The words after "the name is" or "change the name to"."""
    for name in (run for run, slots in context.names if slot.name in slots):
        after = context.folded[name.end : name.end + 2]
        size = 2 if after in (["should", "be"], ["'", "s"]) else 1
        is_change = after[:1] == ["to"] and context.is_correction
        if size == 2 or after[:1] in (["is"], [":"]) or is_change:
            run = _phrase_from(context, name.end + size, ("and", "not"))
            if 0 < run.end - run.first <= _LONGEST_NAME and not context.heard.cue_at(run.first):
                yield Mention(run, context.heard.text(run), UNASKED)


def _led(context: Context, slot: Slot) -> Iterator[Mention]:
    """A name after one of the slot's prepositions: "under Patel", but not "to book"."""
    for place, word in enumerate(context.folded[:-1]):
        if word not in context.frame.leads[slot.name]:
            continue
        first, end = _phrase_from(context, place + 1, {*PREPOSITIONS, "and", "not"})
        end = next((n for n in range(first, end) if not _could_be_in_name(context, n)), end)
        if 0 < end - first <= _LONGEST_NAME and context.folded[first].isalpha():
            yield Mention(Run(first, end), context.heard.text(Run(first, end)), _LED_SCORE)


def _could_be_in_name(context: Context, place: int) -> bool:
    word = context.folded[place]
    if context.heard.is_in_value(place) or (context.heard.cue_at(place) and word.isalpha()):
        return False
    return context.heard.text(Run(place, place + 1)).istitle() or not is_common_word(word)


def _phrase_from(context: Context, first: int, stops: Collection[str]) -> Run:
    end = context.heard.segment_of(first - 1).end
    ends = (place for place in range(first, end) if context.folded[place] in stops)
    return context.trimmed(Run(first, max(first, next(ends, end))))


def read_answer(context: Context, slot: Slot, findings: Findings, is_usable: RunTest) -> None:
    """Take the words that nothing else explains as the answer to the question."""
    heard = context.heard
    statements = (own for own in heard.content if not heard.is_question(own))
    runs = (context.trimmed(_before_values(context, own, findings), slot) for own in statements)
    free = [run for run in runs if run.first < run.end and is_usable(run)]
    if not free:
        return
    run = free[0]
    for following in free[1:]:  # "12 Mill Road, Leeds"
        if following.first == run.end + 1:
            run = Run(run.first, following.end)
    words, value = context.folded[run.first : run.end], heard.text(run)
    size = sum(map(str.isalpha, words))
    is_sentence = size > 2 and not {"i", "you", "me", "this", "is"}.isdisjoint(words)
    if slot.accepts(value) and any(map(str.isalnum, words)):
        is_odd = size > _LONGEST_NAME or is_sentence or (len(value) < 3 and value.isdigit())
        score = DOUBTFUL if is_odd else UNASKED
        findings.fillings[slot.name] = Filling(value, score, run)
        findings.used.append(run)


def _before_values(context: Context, segment: Run, findings: Findings) -> Run:
    """The "Leeds" of "Leeds on Friday". Nothing, unless a preposition or "and" ends it."""
    first = min((run.first for run in findings.used if run.overlaps(segment)), default=None)
    if first is None:
        return segment
    joints = (
        n for n in range(segment.first, first + 1) if context.folded[n] in PREPOSITIONS | {"and"}
    )
    end = next((n for n in joints if n > segment.first), segment.first)
    is_request = any(
        context.heard.cue_at(n) for n in range(context.trimmed(Run(segment.first, end)).first, end)
    )
    is_name = any(run.overlaps(Run(segment.first, end)) for run, _ in context.names)
    return Run(
        segment.first, segment.first if is_request or is_name or context.is_correction else end
    )
