"""A set of rules, checked and compiled into a cascade of automata."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import partial
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from syntagma.core.errors import InvalidInputError, TooLargeError
from syntagma.core.work import checked
from syntagma.tasks.matching.attributes import PARSED_ATTRIBUTES
from syntagma.tasks.matching.automaton import Automaton, TooManyStatesError
from syntagma.tasks.matching.definition import MatchRule, MatchTemplate
from syntagma.tasks.matching.notation import Notation, is_plain
from syntagma.tasks.matching.phrases import Phrases, WordComparison
from syntagma.tasks.matching.spacy_patterns import in_notation
from syntagma.tasks.matching.syntax import (
    Literal,
    Pattern,
    Reference,
    Spelling,
    Step,
    WordTest,
    group_counts,
    size_of,
    steps_of,
)
from syntagma.tasks.values.extractor import ValueType

MAX_STATES = 10_000
MAX_TEMPLATES = 100
NOUN_PHRASE = "noun_phrase"


class Source(Enum):
    """Where a span comes from. A model's value is the name of its parameter."""

    LABEL = "label"
    PARSER = "parser"
    ENTITIES = "entities"
    VALUES = "values"


class Spans(NamedTuple):
    """The symbol of a reference. An empty name is any span from the source."""

    source: Source
    name: str


class Written(NamedTuple):
    """The symbol of a literal."""

    text: str
    comparison: WordComparison


@dataclass(frozen=True, slots=True)
class Entry:
    """What a listed phrase or a pattern stands for. A phrase keeps its first of each label."""

    label: str
    id: str | None = field(compare=False)
    rule: int = field(compare=False)  # its number, which settles ties


@dataclass
class Stage:
    """Patterns that refer only to labels of earlier stages."""

    automaton: Automaton
    entries: list[Entry] = field(default_factory=list)  # of each pattern


class _Read(NamedTuple):
    entry: Entry
    comparison: WordComparison
    pattern: Pattern


class Rules:
    """`place` names the list in errors. Its patterns may also refer to the labels `inherited`."""

    def __init__(
        self, rules: Sequence[MatchRule], place: str, inherited: Collection[str] = ()
    ) -> None:
        self.labels = dict.fromkeys(rule.label for rule in rules)
        self.hidden = {rule.label for rule in rules if rule.hidden}
        self.groups: dict[str, dict[str, int]] = {label: {} for label in self.labels}
        self.tests: dict[WordTest, None] = {}
        self.spellings: dict[Spelling, None] = {}
        self.references: dict[Spans, None] = {}
        self.phrase_count = self._steps = 0
        self._place, self._inherited = place, dict.fromkeys(inherited)
        self._notation = Notation()
        self._phrases = defaultdict[WordComparison, list[tuple[str, Entry | Written]]](list)
        self._literals: set[Written] = set()
        patterns = defaultdict[str, list[_Read]](list)
        for number, rule in checked(enumerate(rules)):
            try:
                if (pattern := self._read(rule, number)) is not None:
                    entry = Entry(rule.label, rule.id, number)
                    patterns[rule.label].append(_Read(entry, rule.compare, pattern))
            except ValueError as error:
                raise InvalidInputError(
                    f"{place}[{number}].pattern: {error}.", code="invalid_pattern"
                ) from None
        try:
            self._notation.regexes.check_size()
        except ValueError as error:
            raise InvalidInputError(f"{place}: {error}.", code="invalid_pattern") from None
        self.stages = self._compile(patterns)
        self.phrases = [Phrases(checked(own), how) for how, own in self._phrases.items()]
        self.needs = self._needs()
        self._phrases.clear()

    def _read(self, rule: MatchRule, number: int) -> Pattern | None:
        source = in_notation(rule.pattern) if isinstance(rule.pattern, list) else rule.pattern
        if source is None or (source.strip() and is_plain(source)):
            phrases = list(rule.entries()) if source is None else [(source, rule.id)]
            self._phrases[rule.compare] += (
                (phrase, Entry(rule.label, own_id, number)) for phrase, own_id in phrases
            )
            self.phrase_count += len(phrases)
            return None
        pattern = self._notation.read(source)
        for step in steps_of(pattern):
            self._symbol(step, rule.compare)
            self._steps += size_of(step)
        if self._steps > MAX_STATES:  # before any more are read
            raise self._too_many_steps()
        groups = self.groups[rule.label]
        for name, count in group_counts(pattern).items():
            groups[name] = max(count, groups.get(name, 0))
        return pattern

    def _symbol(self, step: Step, comparison: WordComparison) -> Hashable:
        match step:
            case Literal(text):
                if (written := Written(text, comparison)) not in self._literals:
                    self._literals.add(written)
                    self._phrases[comparison].append((text, written))
                return written
            case Reference(name):
                self.references[spans := self._spans(name)] = None
                return spans
            case Spelling():
                self.spellings[step] = None
                return step
        self.tests[step] = None
        return step

    def _spans(self, name: str) -> Spans:
        kind, _, own = name.partition(":")
        if name in self.labels or name in self._inherited:
            return Spans(Source.LABEL, name)
        if name == NOUN_PHRASE:
            return Spans(Source.PARSER, "")
        if kind == "entity" or name.isupper():
            return Spans(Source.ENTITIES, own if kind == "entity" else name)
        if name == "value" or (value_type := own if kind == "value" else name) in list(ValueType):
            return Spans(Source.VALUES, "" if name == "value" else value_type)
        labels = [*self.labels, *self._inherited][:20]
        raise ValueError(
            f"<{name[:60]}> is unknown. Name a label ({', '.join(labels)}), an entity type in "
            f"capitals, a type of value ({', '.join(ValueType)}) or {NOUN_PHRASE}"
        )

    def _compile(self, patterns: dict[str, list[_Read]]) -> list[Stage]:
        stages: list[Stage] = []
        states = 0
        for labels in self._levels(patterns):
            stage = Stage(Automaton(MAX_STATES - states))
            try:
                for label in labels:
                    for entry, comparison, pattern in patterns.get(label, ()):
                        symbol_of = partial(self._symbol, comparison=comparison)
                        stage.automaton.add(label, pattern, symbol_of)
                        stage.entries.append(entry)
            except TooManyStatesError:
                raise self._too_many_steps() from None
            states += len(stage.automaton)
            stages.append(stage)
        return [stage for stage in stages if stage.entries]

    def _too_many_steps(self) -> TooLargeError:
        return TooLargeError(
            f"{self._place}: together they have more than {MAX_STATES:,} steps, counting each "
            "repetition and condition. Put plain words and phrases in `words`, which has no limit."
        )

    def _levels(self, patterns: dict[str, list[_Read]]) -> list[list[str]]:
        """The labels in groups, each after those that it refers to."""
        sorter = TopologicalSorter[str]()
        for label in self.labels:
            steps = (step for own in patterns.get(label, ()) for step in steps_of(own.pattern))
            names = (step.name for step in steps if isinstance(step, Reference))
            sorter.add(label, *(name for name in names if name in self.labels))
        try:
            sorter.prepare()
        except CycleError as error:
            cycle = " in ".join(f"<{label}>" for label in error.args[1][:10])
            raise InvalidInputError(
                f"{self._place}: a label cannot refer to itself, but there is {cycle}. For the "
                "entity type or value of that name, write <entity:NAME> or <value:NAME>.",
                code="invalid_pattern",
            ) from None
        levels = []
        while ready := sorter.get_ready():
            levels.append(list(ready))
            sorter.done(*ready)
        return levels

    def _needs(self) -> set[Source]:
        needs = {spans.source for spans in self.references} - {Source.LABEL}
        tests = [own for test in self.tests for own in test.with_targets()]
        attributes = {condition.attribute for test in tests for condition in test.conditions}
        reads_parse = not attributes.isdisjoint(PARSED_ATTRIBUTES) or any(t.arcs for t in tests)
        if reads_parse or WordComparison.LEMMA in self._phrases:
            needs.add(Source.PARSER)
        if "entity" in attributes:
            needs.add(Source.ENTITIES)
        return needs

    def entity_types(self) -> set[str]:
        tests = (own for test in self.tests for own in test.with_targets())
        conditions = (own for test in tests for own in test.conditions if own.attribute == "entity")
        named = {spans.name for spans in self.references if spans.source is Source.ENTITIES}
        return named.union(*(condition.values for condition in conditions)) - {""}

    def check_templates(self, templates: Iterable[MatchTemplate], place: str) -> None:
        for number, template in enumerate(templates):
            if unknown := [label for label in template.labels if label not in self.labels]:
                raise InvalidInputError(
                    f"{place}[{number}].labels: no pattern has the label {unknown[0]!r}."
                )
            fields = {name for label in template.labels for name in self.groups[label]}
            if unknown := [name for name in template.required if name not in fields]:
                raise InvalidInputError(
                    f"{place}[{number}].required: its patterns have no group {unknown[0]!r}. "
                    f"They have: {', '.join(sorted(fields)) or 'none'}."
                )
