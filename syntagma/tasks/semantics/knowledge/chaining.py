"""Forward and backward chaining. Both find the same facts, and keep the reason for each."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from syntagma.tasks.semantics.knowledge.checking import Bindings, Checker, World, unify
from syntagma.tasks.semantics.knowledge.facts import (
    Fact,
    Facts,
    Pattern,
    Predicate,
    Row,
    predicate_of,
)
from syntagma.tasks.semantics.knowledge.rules import Rule, RuleSet, uses
from syntagma.tasks.semantics.logic.limits import LimitError, Steps
from syntagma.tasks.semantics.logic.terms import Constant, Term, Variable, arguments_of, operands

MAX_GOAL_DEPTH = 30  # of strata; recursion within one is a loop, and has no such limit

_Goal = tuple[Predicate, Pattern]


class Reason(NamedTuple):
    rule: Rule
    bindings: Bindings


def _conclusions(checker: Checker, rule: Rule, given: Bindings) -> Iterator[tuple[Row, Reason]]:
    for found in checker.solve(rule.premise, given):
        yield ground(rule.arguments, found), Reason(rule, found)


def ground(arguments: Iterable[Term], bindings: Bindings) -> Row:
    """The values of the arguments that are variables or constants."""
    simple = (part for part in arguments if isinstance(part, Variable | Constant))
    return tuple([p.value if isinstance(p, Constant) else bindings[p.name] for p in simple])


class ForwardChaining:
    """Derives every fact at once. After the first round, a rule is tried only on new facts."""

    def __init__(self, world: World, facts: Facts, rules: RuleSet, steps: Steps) -> None:
        self._given, self._derived = facts, Facts()
        self.reasons: dict[Fact, Reason] = {}
        checker = Checker(world, self, steps)
        for stratum in rules.strata:
            attempts: list[tuple[Rule, Bindings]] = [(rule, {}) for rule in stratum]
            while attempts:
                new: dict[Predicate, list[Row]] = {}
                for rule, given in attempts:
                    for row, reason in _conclusions(checker, rule, given):
                        is_given = row in facts.rows.get(rule.predicate, ())
                        if not is_given and self._derived.add(rule.predicate, row):
                            self.reasons[rule.predicate, row] = reason
                            new.setdefault(rule.predicate, []).append(row)
                attempts = [(r, given) for r in stratum for given in _triggers(r, new, steps)]

    def match(self, predicate: Predicate, pattern: Pattern, steps: Steps) -> list[Row]:
        given = self._given.match(predicate, pattern, steps)
        if predicate not in self._derived.rows:
            return given
        return given + self._derived.match(predicate, pattern, steps)


def _triggers(rule: Rule, new: dict[Predicate, list[Row]], steps: Steps) -> Iterator[Bindings]:
    """The bindings under which the new facts could make the rule conclude more."""
    steps.spend(rule.premise.size)
    for premise in operands(rule.premise, "&"):
        if predicate := predicate_of(premise):
            for row in new.get(predicate, ()):
                steps.spend()
                if (given := unify(arguments_of(premise), row, {})) is not None:
                    yield given
        elif any(used in new for used, _ in uses(premise)):
            yield {}


@dataclass
class _Attempt:
    """The goals of one stratum that are being proved together."""

    stratum: int
    current: _Goal
    pending: dict[_Goal, None]
    users: dict[_Goal, dict[_Goal, None]] = field(default_factory=dict)


class BackwardChaining:
    """Proves only what is asked.

    A repeated goal is not proved again: it gets the answers found so far, and whatever used those
    is tried again when there are more. So cyclic facts and left-recursive rules lose no answer.
    """

    def __init__(self, world: World, facts: Facts, rules: RuleSet, steps: Steps) -> None:
        self._given, self._rules = facts, rules
        self._checker = Checker(world, self, steps)
        self._answers: dict[_Goal, dict[Row, None]] = {}
        self._attempts: list[_Attempt] = []
        self.reasons: dict[Fact, Reason] = {}

    def match(self, predicate: Predicate, pattern: Pattern, steps: Steps) -> list[Row]:
        if predicate not in self._rules.concluding:
            return self._given.match(predicate, pattern, steps)
        goal, stratum = (predicate, pattern), self._rules.stratum_of[predicate]
        if is_new := goal not in self._answers:
            self._answers[goal] = dict.fromkeys(self._given.match(predicate, pattern, steps))
        if self._attempts and (attempt := self._attempts[-1]).stratum == stratum:
            attempt.users.setdefault(goal, {})[attempt.current] = None
            if is_new:
                attempt.pending[goal] = None
        elif is_new:
            self._prove(_Attempt(stratum, goal, {goal: None}))
        steps.spend(len(self._answers[goal]) // 8)
        return list(self._answers[goal])

    def _prove(self, attempt: _Attempt) -> None:
        if len(self._attempts) == MAX_GOAL_DEPTH:
            raise LimitError(
                f"Backward chaining goes deeper than the limit of {MAX_GOAL_DEPTH} predicates. "
                "Use forward chaining."
            )
        self._attempts.append(attempt)
        while attempt.pending:
            attempt.current, _ = attempt.pending.popitem()
            if self._add_answers(attempt.current):
                attempt.pending.update(attempt.users.get(attempt.current, {}))
        self._attempts.pop()

    def _add_answers(self, goal: _Goal) -> bool:
        predicate, pattern = goal
        answers = self._answers[goal]
        before = len(answers)
        for rule in self._rules.concluding[predicate]:
            if (given := unify(rule.arguments, pattern, {})) is None:
                continue
            for row, reason in _conclusions(self._checker, rule, given):
                if row not in answers:
                    answers[row] = None
                    self.reasons.setdefault((predicate, row), reason)
        return len(answers) > before
