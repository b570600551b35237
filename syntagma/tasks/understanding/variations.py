"""More examples from few, by putting other values into their slots.

A tagger that sees ten examples learns their values by heart. These teach it the words around them.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import cycle, islice
from random import Random

from syntagma.tasks.understanding.lexicon import SlotLexicon
from syntagma.tasks.understanding.utterances import SlotRow, Utterance
from syntagma.tasks.values.extractor import ValueType

_ENOUGH = 1500  # examples and their variations together
_MOST_OF_EACH = 12
_OPEN_SHARE = 0.6  # a slot with this share of distinct values takes values that nobody listed

SAMPLES: Mapping[ValueType, Sequence[str]] = {
    ValueType.DATE: (
        *("today", "tomorrow", "Monday", "next Friday", "this Saturday", "3 March", "June 21st"),
        *("the 14th of May", "the day after tomorrow", "12/04/2026", "next week", "2026-08-09"),
    ),
    ValueType.TIME: (
        *("7pm", "8:30", "9 am", "noon", "half past six", "19:45", "6:15 p.m.", "ten o'clock"),
    ),
    ValueType.DURATION: ("ten minutes", "2 hours", "half an hour", "3 days", "a week", "45 mins"),
    ValueType.MONEY: (
        *("$20", "£7.50", "€1,200", "300 dollars", "fifty euros", "15 pounds", "USD 80", "$3k"),
    ),
    ValueType.PERCENT: ("5%", "twenty percent", "12.5 %"),
    ValueType.NUMBER: ("2", "three", "4", "five", "6", "eight", "12", "twenty", "35", "one"),
    ValueType.ORDINAL: ("first", "2nd", "third", "10th"),
    ValueType.EMAIL: ("kim@example.com", "a.b-c@mail.example.org"),
    ValueType.PHONE: ("+44 20 7946 0958", "(202) 555-0143", "202-555-0199"),
}
_OPENINGS = ("hi, ", "hello ", "ok so ", "um ", "sorry, ", "actually ", "hey there! ", "please ")
_CLOSINGS = (
    " please",
    ", thanks",
    ".",
    "?",
    "!",
    " if possible",
    ". Thank you",
    " for me",
    " then",
)


def variations(
    examples: Sequence[Utterance], lexicon: SlotLexicon, seed: int
) -> Iterator[Utterance]:
    random = Random(seed)
    seen: dict[str, list[str]] = defaultdict(list)
    for row in examples:
        for slot in row.slots:
            seen[slot.slot].append(row.text[slot.start : slot.end])
    pools = {name: _pools(name, values, lexicon) for name, values in seen.items()}
    count = min(_ENOUGH - len(examples), _MOST_OF_EACH * len(examples))
    for row in islice(cycle(random.sample(examples, len(examples))), max(count, 0)):
        yield _varied(row, pools, random)


def _pools(slot: str, seen: Sequence[str], lexicon: SlotLexicon) -> list[Sequence[str]]:
    """The lists that a slot's value is drawn from, each as likely as the next."""
    distinct = sorted(set(seen))
    pools: list[Sequence[str]] = [distinct, distinct, distinct]
    if listed := lexicon.lookups.get(slot):
        pools += [listed, listed]
    if kinds := lexicon.types.get(slot):
        pools += [SAMPLES[kind] for kind in [kinds[0], *kinds] if kind in SAMPLES]
    elif len(distinct) >= _OPEN_SHARE * len(seen) and all(
        slot != own for own, _ in lexicon.patterns
    ):
        pools.append([_unfamiliar(value) for value in distinct])
    return pools


def _unfamiliar(value: str) -> str:
    """Words of the same shape that no model has seen."""
    backwards = " ".join(word[::-1] for word in value.split())
    return backwards.title() if value.istitle() else backwards


def _varied(row: Utterance, pools: Mapping[str, list[Sequence[str]]], random: Random) -> Utterance:
    text = random.choice(_OPENINGS) if random.random() < 0.2 else ""
    recase = str.lower if random.random() < 0.3 else str
    slots: list[SlotRow] = []
    done = 0
    for slot in sorted(row.slots, key=lambda slot: slot.start):
        if slot.start >= done:
            text += recase(row.text[done : slot.start])
            value = recase(random.choice(random.choice(pools[slot.slot])))
            place = {"start": len(text), "end": len(text) + len(value), "text": None}
            slots.append(slot.model_copy(update=place))
            text, done = text + value, slot.end
    text += recase(row.text[done:])
    if random.random() < 0.3:
        text += random.choice(_CLOSINGS)
    return row.model_copy(update={"text": text, "slots": tuple(slots)})
