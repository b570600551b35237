"""A rule set compiled into one trie, in which rules that start alike share their first steps."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from syntagma.core.errors import InvalidInputError
from syntagma.tasks.values.extractor import ValueType
from syntagma.tasks.values.rules.frames import Fields, Frame
from syntagma.tasks.values.rules.numerals import Shape
from syntagma.tasks.values.rules.patterns import Expansion, expand
from syntagma.tasks.values.rules.rule_set import Format, Rule, RuleSet

NOTHING = "nothing"  # a match of this class hides the values that it overlaps
REPORTED = frozenset({*ValueType, NOTHING})
BUILT_IN = (
    *("digits", "integer", "decimal", "comma_decimal"),
    *("word", "plural", "capitalised", "capitals", "break"),
)
_MAX_ELEMENTS = 500_000
_MAX_SHAPES = 1000


class Production(NamedTuple):
    """One of the sequences that a rule allows."""

    name: str  # empty for an entry of `words`
    rule: Rule
    symbol: str
    constants: Frame
    expansion: Expansion
    captures: tuple[tuple[int, str], ...]  # the index of an element, and its field
    order: int


@dataclass(slots=True)
class Node:
    spaced: dict[str, "Node"] = field(default_factory=dict)  # with a space before it, or without
    joined: dict[str, "Node"] = field(default_factory=dict)
    expects: set[str] = field(default_factory=set)
    complete: list[Production] = field(default_factory=list)


class NumeralFormat(NamedTuple):
    name: str
    symbol: str
    shape: Shape
    constants: Frame


class Grammar:
    """The rules that hold in a locale with these traits. With None, all of them, to check them."""

    def __init__(
        self, rules: RuleSet, traits: Collection[str] | None, *, has_base: bool = False
    ) -> None:
        self._has_base = has_base  # which may define the classes that these rules lack
        self.root = Node()
        self.productions: list[Production] = []
        self.formats: list[NumeralFormat] = []
        self.literals: set[str] = set()
        self._size = 0
        entries = list(_entries(rules))
        kinds = [rule.kind for _, _, rule in entries] + [own.kind for own in rules.formats.values()]
        self._classes = {f"<{kind}>" for kind in (*kinds, *BUILT_IN)}
        place = ""
        try:
            for order, (place, name, rule) in enumerate(entries):  # noqa: B007
                if traits is None or rule.when is None or rule.when in traits:
                    self._add(name, rule, order)
            for name, own in rules.formats.items():
                place = f"formats.{name}"
                if traits is None or own.when is None or own.when in traits:
                    self._add_shapes(name, own)
        except ValueError as error:
            raise InvalidInputError(f"{place[:120]}: {error}.") from None

    def _add_shapes(self, name: str, own: Format) -> None:
        if len(self.formats) + len(own.shapes) > _MAX_SHAPES:
            raise ValueError(f"a model may have up to {_MAX_SHAPES:,} shapes")
        constants = {key: value for key, value in own.set.frame().items() if value is not None}
        self.formats += (
            NumeralFormat(name, f"<{own.kind}>", Shape(shape, own.within), constants)
            for shape in own.shapes
        )

    def _add(self, name: str, rule: Rule, order: int) -> None:
        constants = rule.set.frame()
        expansions = expand(rule.match)
        # Repeats count too, because they took as long to expand.
        self._size += sum(len(own.elements) for own in expansions)
        if self._size > _MAX_ELEMENTS:
            raise ValueError(f"the patterns expand to more than {_MAX_ELEMENTS:,} tokens in all")
        for expansion in dict.fromkeys(expansions):
            self._check(rule, expansion)
            node = self.root
            for symbol, is_joined, _ in expansion.elements:
                node.expects.add(symbol)
                children = node.joined if is_joined else node.spaced
                node = children.get(symbol) or children.setdefault(symbol, Node())
                if symbol not in self._classes:
                    self.literals.add(symbol)
            captures = tuple(
                (i, own.field) for i, own in enumerate(expansion.elements) if own.field
            )
            kind = f"<{rule.kind}>"
            production = Production(name, rule, kind, constants, expansion, captures, order)
            node.complete.append(production)
            self.productions.append(production)

    def _check(self, rule: Rule, expansion: Expansion) -> None:
        for symbol, _, _ in expansion.elements:
            is_class = len(symbol) > 1 and symbol[0] == "<"
            if is_class and symbol not in self._classes and not self._has_base:
                raise ValueError(f"no word, format or rule defines the class {symbol}")
        if rule.kind in BUILT_IN:
            raise ValueError(f"the class <{rule.kind}> is built in, so choose another name")
        marks = len(expansion.marks)
        if marks and rule.kind not in REPORTED:
            raise ValueError("square brackets need `is` to be a type of value, or `nothing`")
        if (marks > 1) != (rule.op in ("range", "list")) or (rule.op == "range" and marks != 2):
            raise ValueError("`op: range` goes with two bracketed parts, and `list` with several")


def _entries(rules: RuleSet) -> Iterator[tuple[str, str, Rule]]:
    """Each rule, with its place in the file and its name. Words and units are rules too."""

    def unnamed(kind: str, pattern: str, fields: Fields) -> Rule:
        return Rule.model_construct(kind=kind, match=pattern, set=fields)

    for kind, meanings in rules.words.items():
        for pattern, fields in meanings.items():
            yield f"words.{kind}", "", unnamed(kind, pattern, fields)
    for section, kind in (("units", "unit"), ("currencies", "currency")):
        for unit, pattern in getattr(rules, section).items():
            yield f"{section}.{unit}", "", unnamed(kind, pattern, Fields.model_construct(unit=unit))
    for name, rule in rules.rules.items():
        yield f"rules.{name}", name, rule
