"""Syntax-driven semantics: each rule of a grammar computes its meaning from its children's."""

from collections.abc import Iterator, Sequence
from itertools import islice, product
from typing import NamedTuple

from syntagma.core.errors import InvalidInputError
from syntagma.core.work import checked
from syntagma.tasks.constituency.grammar.earley import Budget, Chart
from syntagma.tasks.constituency.grammar.forest import Forest
from syntagma.tasks.constituency.grammar.grammar import Grammar
from syntagma.tasks.constituency.grammar.notation import TERMINAL, Notation, Rule, read_notation
from syntagma.tasks.constituency.trees import Steps as TreeSteps
from syntagma.tasks.semantics.knowledge.base import KnowledgeBase
from syntagma.tasks.semantics.knowledge.definition import Definition, located
from syntagma.tasks.semantics.logic.reading import PLACE, read_formula
from syntagma.tasks.semantics.logic.reduction import reduce, reduction_steps
from syntagma.tasks.semantics.logic.terms import (
    Constant,
    FormulaError,
    Lambda,
    Term,
    Variable,
    substitute,
)
from syntagma.tasks.semantics.parser import Failure, Meanings, SemanticParser, scoped
from syntagma.tasks.semantics.words import Word, forms_of, number_in

MAX_PARSES = 200
NUMBER = "Number"  # a symbol that every grammar has

_ANY_NUMBER = TERMINAL + "<number>"
_PHRASE = '"'  # starts the symbol of a quoted phrase, which counts as one child of its rule
_MAX_EXPECTED = 50
_IDENTITY = Lambda("P", Variable("P"))

_Production = tuple[str, tuple[str, ...]]


class SemanticGrammar(SemanticParser):
    def __init__(self, definition: Definition) -> None:
        self.knowledge = KnowledgeBase(definition)
        self.warnings = list(self.knowledge.warnings)
        self.reads_sentences = bool(definition.grammar)
        self._meanings: dict[_Production, list[Term]] = {}
        for text, meanings in checked(definition.grammar.items()):
            with located(f"grammar[{text[:80]!r}]"):
                self._add_rules(text, meanings)
        if not self.reads_sentences:
            return
        start = definition.start or next(parent for parent, _ in self._meanings if parent[0] != '"')
        for symbol, individual in checked(self.knowledge.tables.words):
            for forms in filter(None, map(forms_of, self.knowledge.names_of(individual))):
                self._add(symbol, [TERMINAL + form for form in forms], Constant(individual))
        self._add_numbers()
        rules = [Rule(parent, children, None, 1) for parent, children in self._meanings]
        try:
            self._grammar = Grammar(Notation(start, 1, rules))
        except InvalidInputError as error:
            raise _without_line(error, "grammar: ") from None
        self.warnings += [f"grammar: {warning}" for warning in self._grammar.warnings]

    def _add(self, parent: str, children: Sequence[str], meaning: Term) -> None:
        meanings = self._meanings.setdefault((parent, tuple(children)), [])
        if meaning not in meanings[-MAX_PARSES:]:
            meanings.append(meaning)

    def _add_rules(self, text: str, meanings: Sequence[str]) -> None:
        try:
            rules = read_notation(text).rules
        except InvalidInputError as error:
            raise _without_line(error, "") from None
        terms = list(map(read_formula, meanings))
        for rule in rules:
            if rule.probability is not None:
                raise InvalidInputError("The rules of this grammar take no probabilities.")
            slots = {PLACE, *(f"${number + 1}" for number in range(len(rule.children)))}
            children = list(map(self._child, rule.children))
            for term in terms or [_default_meaning(rule)]:
                if unbound := term.free - slots:
                    raise FormulaError(
                        f"{min(unbound)} is neither bound nor one of the rule's "
                        f"{len(children)} children. Quote a name that looks like a variable."
                    )
                self._add(rule.parent, children, term)

    def _child(self, symbol: str) -> str:
        if not symbol.startswith(TERMINAL):
            return symbol
        phrase = symbol.removeprefix(TERMINAL)
        self._add(
            _PHRASE + phrase, [TERMINAL + form for form in forms_of(phrase)], Constant(phrase)
        )
        return _PHRASE + phrase

    def _add_numbers(self) -> None:
        symbols = {child for _, children in self._meanings for child in children}
        if NUMBER in symbols:
            # The chart takes one terminal for each word, so the 3 of "Model 3" needs its own rule.
            words = sorted(symbol for symbol in symbols if symbol.startswith(TERMINAL))
            for word in [_ANY_NUMBER, *(word for word in words if number_in(word[1:]) is not None)]:
                self._add(NUMBER, [word], Variable("$1"))

    def parse_words(self, text: str, words: Sequence[Word]) -> Meanings:
        terminals = [self._terminal(word.form) for word in words]
        chart = Chart(self._grammar, terminals, Budget())
        if chart.root is None:
            return Meanings(failure=self._failure(text, words, chart))
        forest = Forest(chart, chart.root)
        trees = [steps for _, steps in islice(forest.trees(), MAX_PARSES + 1)]
        composer = _Composer(self._meanings, words)
        terms = dict.fromkeys(t for tree in trees[:MAX_PARSES] for t in composer.meanings(tree))
        warnings = []
        if len(trees) > MAX_PARSES or composer.is_cut:
            warnings.append(f"Only the first {MAX_PARSES} parses, the limit, were read.")
        if forest.cycle:
            cycle = " -> ".join(forest.cycle[:20])
            warnings.append(f"Parses that go round the unary cycle {cycle} were left out.")
        meanings = scoped(terms, warnings)
        if meanings.formulas:
            return meanings
        cause = composer.misfit or "A complex term is not inside something that is true or false."
        reason = f"The sentence parses, but has no meaning. {cause}"
        failure = Failure(reason, *(composer.misfit_span or (words[0].start, words[-1].end)))
        return Meanings(failure=failure, warnings=warnings)

    def _terminal(self, form: str) -> str:
        is_known = TERMINAL + form in self._grammar.terminals
        return TERMINAL + form if is_known or number_in(form) is None else _ANY_NUMBER

    def _failure(self, text: str, words: Sequence[Word], chart: Chart) -> Failure:
        unknown = [w for w in words if self._terminal(w.form) not in self._grammar.terminals]
        if chart.read == len(words):
            reason, start, end = "The sentence ends too soon.", words[-1].end, words[-1].end
        else:
            _, start, end = word = words[chart.read]
            fault = "is not a word of the grammar" if word in unknown else "cannot come here"
            reason = f"Word {chart.read + 1}, {text[start:end][:60]!r}, {fault}."
        expected = chart.expected()
        if len(expected) > _MAX_EXPECTED:
            reason += (
                f" Of {len(expected):,} words that could, the first {_MAX_EXPECTED} are given."
            )
        typed = dict.fromkeys(text[word.start : word.end] for word in unknown)
        return Failure(reason, start, end, expected[:_MAX_EXPECTED], list(typed))


class _Phrase(NamedTuple):
    symbol: str
    meanings: Sequence[Term]
    number: int  # the same for the same subtree, in all the parses of a sentence


class _Composer:
    """Computes the meanings of a sentence's parses. A phrase whose parts do not fit is dropped."""

    def __init__(self, meanings: dict[_Production, list[Term]], words: Sequence[Word]) -> None:
        self._rule_meanings, self._words = meanings, words
        self._steps = reduction_steps()
        self._phrases: dict[object, _Phrase] = {}
        self.is_cut = False
        self.misfit = ""
        self.misfit_span: tuple[int, int] | None = None

    def meanings(self, tree: TreeSteps) -> Sequence[Term]:
        position = 0
        opened: list[tuple[str, int, list[_Phrase]]] = [("", 0, [])]
        for step in tree:
            if isinstance(step, str):
                opened.append((step, position, []))
            elif step is None:
                symbol, start, children = opened.pop()
                opened[-1][2].append(self._phrase(symbol, children, start, position))
            else:
                opened[-1][2].append(self._word(opened[-1][0], self._words[step].form))
                position += 1
        return opened[0][2][0].meanings

    def _word(self, parent: str, form: str) -> _Phrase:
        number = number_in(form)
        is_listed = (
            number is None
            or parent != NUMBER
            or (NUMBER, (TERMINAL + form,)) in self._rule_meanings
        )
        meaning = Constant(form if number is None else number)
        return _Phrase(TERMINAL + form if is_listed else _ANY_NUMBER, [meaning], -1)

    def _phrase(self, symbol: str, children: list[_Phrase], start: int, end: int) -> _Phrase:
        key = symbol, start, tuple(child.number for child in children)
        if key not in self._phrases:
            found = list(islice(self._combined(symbol, children, start, end), MAX_PARSES + 1))
            self.is_cut |= len(found) > MAX_PARSES
            self._phrases[key] = _Phrase(symbol, found[:MAX_PARSES], len(self._phrases))
        return self._phrases[key]

    def _combined(
        self, symbol: str, children: list[_Phrase], start: int, end: int
    ) -> Iterator[Term]:
        symbols = tuple(child.symbol for child in children)
        # Sorts by the first word, then the longer phrase first, and differs for every phrase.
        place = Constant(start + 1 / (len(self._phrases) + 2))
        for meaning, *parts in product(
            self._rule_meanings[symbol, symbols], *(child.meanings for child in children)
        ):
            self._steps.spend()
            slots = {f"${number}": part for number, part in enumerate(parts, 1)}
            try:
                yield reduce(substitute(meaning, {**slots, PLACE: place}), self._steps)
            except FormulaError as error:
                if not self.misfit:
                    shown = [f"'{s[1:]}'" if s[0] in (_PHRASE, TERMINAL) else s for s in symbols]
                    self.misfit = f"In {symbol} -> {' '.join(shown)}: {error.detail}"
                    if own := self._words[start:end]:
                        self.misfit_span = own[0].start, own[-1].end


def _default_meaning(rule: Rule) -> Term:
    slots = [n for n, child in enumerate(rule.children, 1) if not child.startswith(TERMINAL)]
    if len(slots) > 1:
        raise InvalidInputError("A rule with several symbols needs a meaning, such as $2($1).")
    return Variable(f"${slots[0]}") if slots else _IDENTITY


def _without_line(error: InvalidInputError, place: str) -> InvalidInputError:
    """The notation counts the lines of a grammar file, which a YAML file's rules do not have."""
    return InvalidInputError(place + error.detail.split(": ", 2)[-1], code=error.code)
