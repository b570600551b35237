"""A checked grammar, with each symbol's rules merged by their common prefixes."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field

from syntagma.tasks.constituency.grammar.notation import TERMINAL, Notation, Rule, fault

_TOLERANCE = 0.01  # as NLTK's
_NAMED = 20


@dataclass(eq=False, slots=True)
class Prefix:
    """The first children of some of a symbol's rules."""

    parent: str
    shorter: "Prefix | None" = None
    last: str = ""
    longer: dict[str, "Prefix"] = field(default_factory=dict)
    skips: list["Prefix"] = field(default_factory=list)  # longer by a symbol that can be empty
    log10_prob: float | None = None  # set if this is a whole rule


class Grammar:
    def __init__(self, notation: Notation) -> None:
        self.start = notation.start
        self.is_weighted = _check_probabilities(notation.rules)
        possible = [rule for rule in notation.rules if rule.probability != 0]
        self.terminals = {s for rule in possible for s in rule.children if s.startswith(TERMINAL)}
        productive = _derivable(possible, self.terminals)
        if self.start not in productive:
            raise fault(
                notation.start_line,
                f"the start symbol {self.start} derives no sentence. Words need quotes, and every "
                "symbol needs a rule that ends",
            )
        rules = [rule for rule in possible if productive.issuperset(rule.children)]
        self.warnings = _warnings(notation, productive)
        self.nullable = _derivable(rules, ())

        self.empty_ends: dict[str, list[Prefix]] = defaultdict(list)
        self.openings: dict[str, list[Prefix]] = defaultdict(list)  # by the first non-empty child
        self.left_corners: dict[str, set[str]] = defaultdict(set)
        self._roots: dict[str, Prefix] = {}
        for rule in rules:
            self._add(rule)

    def can_begin_with(self, symbol: str) -> set[str]:
        """The symbols whose yield may start with this one's."""
        return closure([symbol], lambda child: (p.parent for p in self.openings.get(child, ())))

    def _add(self, rule: Rule) -> None:
        prefix = self._roots.setdefault(rule.parent, Prefix(rule.parent))
        is_empty = True
        for child in rule.children:
            if child not in prefix.longer:
                prefix.longer[child] = longer = Prefix(rule.parent, prefix, child)
                if child in self.nullable:
                    prefix.skips.append(longer)
                if is_empty:
                    self.openings[child].append(longer)
                    self.left_corners[rule.parent].add(child)
            prefix = prefix.longer[child]
            is_empty &= child in self.nullable
        if is_empty and prefix.log10_prob is None:
            self.empty_ends[rule.parent].append(prefix)
        # A rule written twice is one rule, with both its probabilities.
        before = 0 if prefix.log10_prob is None else 10**prefix.log10_prob
        prefix.log10_prob = math.log10(min(before + (rule.probability or 1), 1))


def closure(seeds: Iterable[str], step: Callable[[str], Iterable[str]]) -> set[str]:
    found = set(seeds)
    pending = list(found)
    while pending:
        for symbol in step(pending.pop()):
            if symbol not in found:
                found.add(symbol)
                pending.append(symbol)
    return found


def _derivable(rules: Sequence[Rule], given: Collection[str]) -> set[str]:
    """`given`, and the symbols that derive a string of them. With none given: the empty string."""
    missing = [len(set(rule.children)) for rule in rules]
    users = defaultdict(list)
    for number, rule in enumerate(rules):
        for child in set(rule.children):
            users[child].append(number)

    def completed_by(symbol: str) -> Iterable[str]:
        for number in users[symbol]:
            missing[number] -= 1
            if not missing[number]:
                yield rules[number].parent

    return closure([*given, *(rule.parent for rule in rules if not rule.children)], completed_by)


def _check_probabilities(rules: Sequence[Rule]) -> bool:
    if all(rule.probability is None for rule in rules):
        return False
    totals: dict[str, float] = defaultdict(float)
    lines: dict[str, int] = {}
    for rule in rules:
        if rule.probability is None:
            raise fault(rule.line, f"a rule of {rule.parent} has no [probability], but others do")
        totals[rule.parent] += rule.probability
        lines.setdefault(rule.parent, rule.line)
    wrong = [symbol for symbol, total in totals.items() if abs(total - 1) > _TOLERANCE + 1e-9]
    if wrong:
        sums = _listed([f"{s} sums to {totals[s]:g} (line {lines[s]})" for s in wrong])
        raise fault(lines[wrong[0]], f"each symbol's probabilities must sum to 1, but {sums}")
    return True


def _warnings(notation: Notation, productive: set[str]) -> list[str]:
    children: dict[str, list[str]] = defaultdict(list)
    for rule in notation.rules:
        children[rule.parent] += rule.children
    used = dict.fromkeys(child for rule in notation.rules for child in rule.children)
    reachable = closure([notation.start], lambda symbol: children.get(symbol, ()))
    findings = {
        f"Unreachable from {notation.start}": [s for s in children if s not in reachable],
        "Used but given no rule (words need quotes)": [
            s for s in used if s not in children and not s.startswith(TERMINAL)
        ],
        "Never deriving words": [s for s in children if s not in productive],
    }
    return [f"{what}: {_listed(symbols)}." for what, symbols in findings.items() if symbols]


def _listed(items: Sequence[str]) -> str:
    more = f" and {len(items) - _NAMED:,} more" if len(items) > _NAMED else ""
    return ", ".join(items[:_NAMED]) + more
