"""Learns readable rules from labelled rows: phrases to add, and rules and phrases to distrust."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import count
from typing import Any, NamedTuple

from pydantic import ValidationError

from syntagma.core.algorithm import Progress
from syntagma.tasks.values.evaluation import Pairing, amount_of, pair_up
from syntagma.tasks.values.extractor import AMOUNT_TYPES, Value, ValueType
from syntagma.tasks.values.model import RuleExtractor
from syntagma.tasks.values.options import parse_reference
from syntagma.tasks.values.rows import LabelledValue, ValuesRow
from syntagma.tasks.values.rules.frames import plain_decimal, quotient
from syntagma.tasks.values.rules.grammar import NOTHING
from syntagma.tasks.values.rules.numerals import MAX_NUMERAL, read_decimal
from syntagma.tasks.values.rules.patterns import escape
from syntagma.tasks.values.rules.rule_set import Rule, RuleSet
from syntagma.tasks.values.rules.tokens import BREAK, split_literal

_LONGEST_PHRASE = 8  # tokens
_MAX_RULES = 5000  # of each sort
_PRIORITY = 8  # above every bundled rule
_CONTEXT = 40  # characters searched for the word on each side
_ONE_UNIT = re.compile(r"P(T?)(\d+)([YMWDHS])")
_UNITS = {("T" if unit in ("hour", "minute", "second") else "", unit[0].upper()): unit
          for unit in ("year", "month", "week", "day", "hour", "minute", "second")}  # fmt: skip
_DAY = re.compile(r"\d{4}-\d\d-\d\d")

_Judged = list[tuple[ValuesRow, Pairing]]


class _Proposal(NamedTuple):
    kind: str
    pattern: str
    fields: tuple[tuple[str, Any], ...] = ()


@dataclass(frozen=True)
class RuleLearner:
    """A change needs `min_count` examples, and must be right in `min_precision` of its uses."""

    base: RuleSet
    rows: Sequence[ValuesRow]
    min_count: int
    min_precision: float

    def learn(self, progress: Progress) -> RuleSet:
        """Only what is to be added to the base."""
        progress(0.0, "looking for missed values")
        names = (name for n in count(1) if (name := f"learnt_{n}") not in self.base.rules)
        proposed = {next(names): own for own in self._additions(self._judge(RuleSet()))}
        progress(0.3, "trying new rules")
        trial = self._judge(RuleSet(rules=proposed))
        uses = Counter(pair.found.rule for _, pair in trial if pair.found)
        right = Counter(pair.found.rule for _, pair in trial if pair.found and pair.is_right)
        added = {
            name: own for name, own in proposed.items() if self._holds(right[name], uses[name])
        }
        progress(0.6, "looking for false values")
        muted, hidden = self._distrusted(self._judge(RuleSet(rules=added)))
        return RuleSet(rules=added | {next(names): own for own in hidden}, muted=muted)

    def _holds(self, hits: int, uses: int) -> bool:
        return hits >= self.min_count and hits >= self.min_precision * uses

    def _judge(self, more: RuleSet) -> _Judged:
        model = RuleExtractor(self.base.extended(more))
        return [
            (row, own) for row in self.rows for own in pair_up(row.labelled, row.found_by(model))
        ]

    def _additions(self, judged: _Judged) -> Iterator[Rule]:
        """For each phrase, the meaning that explains the most of its labels."""
        support = Counter(
            proposal
            for row, pair in judged
            if pair.label and not pair.is_right
            for proposal in _proposals(row, pair.label)
        )
        taken: set[str] = set()
        for proposal, examples in support.most_common(_MAX_RULES):
            if examples >= self.min_count and proposal.pattern not in taken:
                taken.add(proposal.pattern)
                try:
                    yield _rule(proposal)
                except ValidationError:  # such as a value too long to store
                    continue

    def _distrusted(self, judged: _Judged) -> tuple[list[str], list[Rule]]:
        """Greedily, each time the cause of the most false values that are still unexplained."""
        uses: Counter[_Proposal] = Counter()
        false: defaultdict[_Proposal, set[int]] = defaultdict(set)
        for index, (row, (label, found)) in enumerate(judged):
            for cause in _causes(row.text, found) if found else ():
                uses[cause] += 1
                if label is None:
                    false[cause].add(index)
        trusted = [own for own in false if self._holds(len(false[own]), uses[own])]
        explained: set[int] = set()
        chosen: list[_Proposal] = []
        # The sort is stable, so among equals the narrowest cause, which was met first, wins.
        for cause in sorted(trusted, key=lambda own: -len(false[own]))[:_MAX_RULES]:
            if len(false[cause] - explained) >= self.min_count:
                explained |= false[cause]
                chosen.append(cause)
        muted = [own.pattern for own in chosen if own.kind != NOTHING]
        return muted, [_rule(own) for own in chosen if own.kind == NOTHING]


def _rule(proposal: _Proposal) -> Rule:
    fields = {"is": proposal.kind, "match": proposal.pattern, "priority": _PRIORITY}
    return Rule.model_validate(fields | ({"set": dict(proposal.fields)} if proposal.fields else {}))


def _words(text: str) -> list[str]:
    words = [word.lower() for word in split_literal(text)]
    return words if len(words) <= _LONGEST_PHRASE and BREAK not in words else []


def _causes(text: str, found: Value) -> Iterator[_Proposal]:
    """What could hide this value, from the narrowest to muting its whole rule."""
    words = _words(text[found.start : found.end])
    if words and found.type not in (ValueType.EMAIL, ValueType.URL, ValueType.PHONE):
        yield _Proposal(NOTHING, " ".join(map(escape, words)))
        shape = " ".join("<digits>" if word[-1].isdecimal() else escape(word) for word in words)
        before = split_literal(text[max(found.start - _CONTEXT, 0) : found.start])[-1:]
        after = split_literal(text[found.end : found.end + _CONTEXT])[:1]
        yield from (
            _Proposal(NOTHING, f"{own.lower()} [{shape}]") for own in before if own.isalpha()
        )
        yield from (
            _Proposal(NOTHING, f"[{shape}] {own.lower()}") for own in after if own.isalpha()
        )
    if found.rule:
        yield _Proposal("muted", found.rule)


def _proposals(row: ValuesRow, label: LabelledValue) -> Iterator[_Proposal]:
    """Each meaning that would give this label, from the most general."""
    words = _words(row.text[label.start : label.end])
    if not words:
        return
    unit = (("unit", label.unit),) if label.unit else ()
    numerals = [word for word in words if word[-1].isdecimal() and len(word) <= MAX_NUMERAL]
    read = read_decimal(numerals[0], decimal_comma=False) if len(numerals) == 1 else None
    if read and read[1] and len(words) > 1 and (meaning := _scaled(label, read[1])) is not None:
        pattern = " ".join("<amount>" if word in numerals else escape(word) for word in words)
        yield _Proposal(label.type, pattern, (*unit, *meaning))
        return
    phrase = " ".join(map(escape, words))
    if label.type is ValueType.DATE and _DAY.fullmatch(label.value):
        yield from (_Proposal(label.type, phrase, own) for own in _days(row, label.value))
    elif label.type in AMOUNT_TYPES and isinstance(amount := amount_of(label.value), Decimal):
        yield _Proposal(label.type, phrase, (*unit, ("amount", amount)))
    else:
        yield _Proposal(label.type, phrase, (*unit, ("value", label.value)))


def _scaled(label: LabelledValue, written: Decimal) -> tuple[tuple[str, Any], ...] | None:
    """The fields that turn the number in a phrase into its label: "3 sprints" may be P6W."""
    fields: tuple[tuple[str, Any], ...] = ()
    amount = amount_of(label.value)
    if label.type is ValueType.DURATION and (length := _ONE_UNIT.fullmatch(label.value)):
        amount, fields = Decimal(length[2]), (("unit", _UNITS.get((length[1], length[3]))),)
    elif label.type not in AMOUNT_TYPES:
        return None
    if not isinstance(amount, Decimal) or abs(amount.adjusted()) > 40:
        return None
    scale = quotient(amount, written)
    return fields if scale == 1 else (*fields, ("scale", plain_decimal(scale)))


def _days(row: ValuesRow, value: str) -> Iterator[tuple[tuple[str, Any], ...]]:
    try:
        day = date.fromisoformat(value)
    except ValueError:
        return
    yield (("month", day.month), ("day", day.day))
    yield (("day", day.day),)
    yield (("weekday", day.isoweekday()),)
    if reference := parse_reference(row.reference_time or row.dct):
        yield (("grain", "day"), ("shift", day.toordinal() - reference.toordinal()))
    yield (("year", day.year), ("month", day.month), ("day", day.day))
