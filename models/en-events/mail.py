"""Short texts in the manner of e-mail and tickets, whose labels follow from their patterns."""

import random
import re
import tomllib
from itertools import combinations
from pathlib import Path
from typing import Any

from syntagma.core.span_rows import SpanRow
from syntagma.tasks.events.rows import EventOrderRow, EventRow, EventTextRow

_SLOT = re.compile(r"\{(?:(\w)([.:]))?(\w+)(!?)\}")
_PREPOSITION = re.compile(r"(?:on|in|by|at) (?!two)")
_ACTION_FORMS = ("base", "past", "done", "ing")
_HAPPENING_FORMS = ("happen", "happened", "happens")
_LOWER_CASE_SHARE = 0.12


def mail_rows(count: int) -> list[EventTextRow]:
    source = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
    chance, patterns = random.Random(0), source["patterns"]
    return [_filled(patterns[number % len(patterns)], source, chance) for number in range(count)]


def _filled(pattern: str, source: dict[str, Any], chance: random.Random) -> EventTextRow:
    order, _, template = pattern.partition(": ")
    text, done = "", 0
    events: dict[str, tuple[int, int]] = {}
    times: dict[str, SpanRow] = {}
    for slot in _SLOT.finditer(template):
        text, done = text + template[done : slot.start()], slot.end()
        event, mark, kind, is_needed = slot.groups()
        is_time = kind in ("ago", "soon")
        if is_time and not is_needed and chance.random() < 0.5:
            text = text.removesuffix(" ")
            continue
        words = kind if mark == ":" else _words(kind, source, chance)
        if is_time:
            skipped = found.end() if (found := _PREPOSITION.match(words)) else 0
            times[event] = SpanRow(start=len(text) + skipped, end=len(text) + len(words))
        elif event:
            events[event] = (len(text), len(text) + len(words.split()[0]))
        starts_sentence = not text or text.endswith((". ", "? "))
        text += words[0].upper() + words[1:] if starts_sentence else words
    text += template[done:]
    return EventTextRow(
        text=text.lower() if chance.random() < _LOWER_CASE_SHARE else text,
        events=tuple(
            EventRow(start=events[name][0], end=events[name][1], time=times.get(name))
            for name in order
        ),
        order=tuple(
            EventOrderRow(before=before, after=after)
            for before, after in combinations(range(len(order)), 2)
        ),
    )


def _words(kind: str, source: dict[str, Any], chance: random.Random) -> str:
    if kind in _ACTION_FORMS:
        forms, _, objects = chance.choice(source["actions"]).partition(": ")
        return f"{forms.split()[_ACTION_FORMS.index(kind)]} {chance.choice(objects.split('|'))}"
    if kind in _HAPPENING_FORMS:
        return str(chance.choice(source["happenings"]).split()[_HAPPENING_FORMS.index(kind)])
    return str(chance.choice(source["words"][kind]))
