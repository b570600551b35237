"""Decides which slot each value of a turn belongs to, and how sure that is."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from syntagma.core.work import checked
from syntagma.tasks.dialogue.frames.context import (
    DOUBTFUL,
    REACH,
    UNASKED,
    Context,
    Filling,
    Findings,
)
from syntagma.tasks.dialogue.frames.definition import SlotType
from syntagma.tasks.dialogue.frames.frame import Slot
from syntagma.tasks.dialogue.frames.hearing import Run
from syntagma.tasks.dialogue.frames.signals import PREPOSITIONS, Signal
from syntagma.tasks.dialogue.frames.slot_types.kind import Mention
from syntagma.tasks.dialogue.frames.state import Stage

# Evidence that a value belongs to a slot. A weak mention needs _ENOUGH in all.
_NAMED = 8.0  # "4 people"
_CLEAR = 6.0  # hardly reached without a name
_REPLACES = 3.0  # "4, not 3"
_DENIED = 2.4  # "no, 4", just after the slot was filled
_LED = 1.5  # "from Leeds"
_TAGGED = 1.4
_NAMED_NEARBY = _ASKED = 1.2
_CORRECTED = _ENOUGH = 1.0
_STRONG = 0.8
_EMPTY = 0.3

_RANGE_WORDS = ("to", "until", "till", "through", "and", "-", "–")
_MAX_MENTIONS = 300  # of one turn, since each is weighed against the others


class _Claim(NamedTuple):
    slot: Slot
    mention: Mention
    evidence: float


def assign(context: Context, mentions: Sequence[tuple[Slot, Mention]], findings: Findings) -> None:
    """Add each mention to the findings, as a filling, a fault or the withdrawal of a value."""
    groups = _rival_groups(context, mentions)
    negated = [own for own in groups if context.is_negated(own[0][1].run)]
    wanted = [own for own in groups if own not in negated]
    findings.used += [group[0][1].run for group in negated]
    replaced = {
        slot.name
        for group in negated
        for slot, mention in group
        if mention.value and mention.value == context.current(slot)
    }
    for group, later in pairwise(wanted):  # "change Friday to Saturday"
        for slot, mention in group:
            is_old = mention.value == context.current(slot) and context.is_correction
            is_changed = "to" in context.folded[mention.run.end : later[0][1].run.first]
            if is_old and is_changed and any(slot is other for other, _ in later):
                replaced.add(slot.name)

    claims = [
        [_Claim(slot, own, _evidence(context, slot, own, replaced)) for slot, own in group]
        for group in wanted
        if not any(s.name in replaced and own.value == context.current(s) for s, own in group)
    ]
    # The clearest first, so that the others take the slots that are left.
    for rivals in sorted(claims, key=lambda own: -_margin(own)):
        _settle(context, rivals, findings)
    _order_ranges(context, findings)
    unreplaced = replaced - findings.fillings.keys()
    findings.withdrawn += [name for name in context.frame.slots if name in unreplaced]


def _order_ranges(context: Context, findings: Findings) -> None:
    """In "3 April to 10 April", the first date is for the earlier of the two slots."""
    fillings = findings.fillings
    for kind in (SlotType.DATE, SlotType.TIME):
        slots = context.frame.slots.items()
        for one, other in pairwise(n for n, own in slots if own.type is kind and n in fillings):
            gap = context.folded[fillings[other].run.end : fillings[one].run.first]
            if len(gap) == 1 and gap[0] in _RANGE_WORDS:
                fillings[one], fillings[other] = fillings[other], fillings[one]


def _settle(context: Context, claims: list[_Claim], findings: Findings) -> None:
    def rank(claim: _Claim) -> float:
        is_free = claim.slot.name not in findings.fillings
        is_empty = claim.slot.name not in context.state.slots
        usable = context.is_usable(claim.slot, claim.mention)
        return (
            claim.evidence + _STRONG * (not claim.mention.is_weak) + _EMPTY * is_empty
            + 2 * is_free + 0.5 * usable
        )  # fmt: skip

    credible = [own for own in claims if not own.mention.is_weak or own.evidence >= _ENOUGH]
    if any(not own.slot.is_text and context.is_usable(own.slot, own.mention) for own in credible):
        credible = [own for own in credible if not _is_vague(context, own)]
    best, *others = sorted(credible or claims, key=rank, reverse=True)
    slot, mention, evidence = best
    if not context.is_usable(slot, mention):
        # A vague "now" or "next week" is worth a complaint only if it was meant for the slot.
        if credible and (mention.value or slot is context.asked or evidence >= _CLEAR):
            findings.faults.append(slot.name)
            findings.used.append(mention.run)
        return
    score = mention.score
    if slot is not context.asked or context.current(slot) not in (None, mention.value):
        score = min(score, UNASKED)
    if others and rank(best) - rank(others[0]) < _EMPTY / 2:
        # Empty slots are most often filled in their order, but a change could be to either.
        score = min(score, DOUBTFUL if slot.name in context.state.slots else UNASKED)
    before = context.heard.cue_at(mention.run.first - 1)
    if not credible or (before and Signal.ENQUIRY in before.signals and slot is not context.asked):
        score = min(score, DOUBTFUL)
    findings.used.append(mention.run)
    filling = Filling(mention.value or "", score, mention.run)
    if earlier := findings.fillings.get(slot.name):
        filling = _between(context, earlier, filling) if credible else earlier
    findings.fillings[slot.name] = filling


def _is_vague(context: Context, claim: _Claim) -> bool:
    """Whether it gives no value, or only guesses that the words are free text."""
    slot, mention, evidence = claim
    is_guess = slot.is_text and mention.score < UNASKED and evidence < _CLEAR
    return slot is not context.asked and (mention.value is None or is_guess)


def _between(context: Context, one: Filling, other: Filling) -> Filling:
    """Of two values for a slot, the second wins only if the user corrected themselves."""
    first, second = sorted((one, other), key=lambda own: own.run)
    if first.value == second.value:
        return max(first, second, key=lambda own: own.score)
    gap = Run(max(first.run.end, second.run.first - REACH), second.run.end + 1)
    marks = (*context.heard.runs(Signal.CORRECTION), *context.heard.runs(Signal.NO))
    chosen = second if any(map(gap.overlaps, marks)) else first
    return chosen._replace(score=min(chosen.score, UNASKED))


def _evidence(context: Context, slot: Slot, mention: Mention, replaced: set[str]) -> float:
    run, state, frame = mention.run, context.state, context.frame
    segment = context.heard.segment_of(run.first)
    spare_words = (segment.end - segment.first) - (run.end - run.first)
    names = [own for own, slots in context.names if slot.name in slots and segment.holds(own)]
    is_named = any(context.is_beside(name, run) for name in names)
    is_named |= not frame.trails[slot.name].isdisjoint(context.heard.stems[run.end : run.end + 1])
    led = [name for name, leads in frame.leads.items() if context.lead(run) in leads]
    is_misled = slot.name not in led and any(frame.slots[own].type is slot.type for own in led)
    # The tagger knows sentences, and can only guess at a value that stands alone.
    tags = [own for place, own in context.tagged if place.overlaps(run) and spare_words]
    is_recent = slot.name in state.recent
    is_count = slot.type in (SlotType.INTEGER, SlotType.NUMBER)
    could_change = slot.name in state.slots and (is_count or not mention.is_weak)
    is_denied = context.heard.answer is Signal.NO and is_recent
    return (
        _NAMED * is_named
        + _NAMED_NEARBY * (bool(names) and not is_named and spare_words <= 2 * REACH)
        + _LED * ((slot.name in led) - is_misled)
        + _TAGGED * max((own.score for own in tags if slot.is_called(own.name)), default=0)
        + _REPLACES * (slot.name in replaced)
        + _ASKED * (slot is context.asked and not _counts_something_else(context, mention))
        + _CORRECTED * (context.is_correction and (is_recent or could_change))
        + _DENIED * is_denied
    )


def _is_credible(context: Context, slot: Slot, mention: Mention) -> bool:
    """Whether a mention deserves a thought. The number of a house or "the cheap one" does not."""
    evidence = _evidence(context, slot, mention, set())
    segment = context.heard.segment_of(mention.run.first)
    if mention.is_weak and context.heard.text(mention.run).lower() == "one":
        is_pronoun = (
            mention.run.first > segment.first and context.lead(mention.run) not in PREPOSITIONS
        )
        if is_pronoun and evidence < _CLEAR and not context.is_correction:
            return False
    if context.asked and context.asked.is_text and slot is not context.asked:
        is_alone = context.trimmed(segment) == mention.run and context.is_usable(slot, mention)
        is_new = slot.name not in context.state.slots and len(context.heard.content) > 1
        is_plain = not mention.is_weak and (is_alone or context.lead(mention.run) in PREPOSITIONS)
        leads = context.frame.leads
        is_led = context.lead(mention.run) in leads[slot.name] - leads[context.asked.name]
        return (
            evidence >= _CLEAR
            or (slot.is_text and is_led)
            or (
                not slot.is_text
                and (context.is_correction or is_plain or (is_new and not mention.is_weak))
            )
        )
    if mention.is_weak and evidence < _ENOUGH and not context.is_negated(mention.run):
        is_open = slot.name not in context.state.slots or context.state.stage is not Stage.FILLING
        return (
            is_open
            and mention.score == 1
            and slot.type in (SlotType.INTEGER, SlotType.NUMBER)
            and not _counts_something_else(context, mention)
        )
    return True


def _counts_something_else(context: Context, mention: Mention) -> bool:
    """In "2 adults", the next word names another slot."""
    return mention.is_weak and any(run.first == mention.run.end for run, _ in context.names)


def _margin(claims: Sequence[_Claim]) -> float:
    best, second, *_ = sorted([*(claim.evidence for claim in claims), -1.0], reverse=True)
    return best - second


def _rival_groups(
    context: Context, mentions: Sequence[tuple[Slot, Mention]]
) -> list[list[tuple[Slot, Mention]]]:
    """Group the slots that mention the same words. "North Indian" is not also the area "north"."""
    groups: dict[tuple[Run, str], dict[Slot, Mention]] = defaultdict(dict)
    for slot, mention in checked(sorted(mentions[:_MAX_MENTIONS], key=lambda own: -own[1].score)):
        if _is_credible(context, slot, mention):
            groups[mention.run, mention.part].setdefault(slot, mention)

    def priority(key: tuple[Run, str]) -> tuple[bool, float]:
        """Typed values by length, and then free text by confidence."""
        if all(slot.is_text for slot in groups[key]):
            return True, -max(own.score for own in groups[key].values())
        return False, key[0].first - key[0].end

    kept: list[tuple[Run, str]] = []
    for run, part in sorted(groups, key=priority):
        rivals = (own for own, other in kept if not (own == run and part and other))
        if not any(map(run.overlaps, rivals)):
            kept.append((run, part))
    order = list(context.frame.slots.values())
    return [
        sorted(groups[key].items(), key=lambda own: order.index(own[0])) for key in sorted(kept)
    ]
