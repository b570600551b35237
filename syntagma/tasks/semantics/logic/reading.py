"""Reads formulas in NLTK's notation, or with the usual Unicode symbols."""

import math
import re
from decimal import Decimal
from typing import NamedTuple

from syntagma.tasks.semantics.logic.limits import LimitError
from syntagma.tasks.semantics.logic.terms import (
    COMPARISONS,
    COMPLEX,
    FUNCTIONS,
    INCLUSIONS,
    ON_EVENT,
    QUANTIFIERS,
    RESTRICTIONS,
    SPEECH_ACTS,
    Application,
    Constant,
    FormulaError,
    Lambda,
    Operator,
    Term,
    Variable,
    apply,
    check_depth,
    operate,
    operator_of,
    subterms,
)
from syntagma.text.normalize import normalize

MAX_CHARACTERS = 10_000
PLACE = "$0"  # in a complex term: a grammar fills in where in the sentence the term was made

NAME = r"[^\Wλ]+(?:-[^\Wλ]+)*"
VARIABLE = re.compile(r"[a-z][0-9]*")
_TOKEN = re.compile(
    rf"""(?P<number>-?[0-9]+(?:\.[0-9]+)?(?:e[+-][0-9]+)?(?!\w|-\w))
      | (?P<quoted>"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')
      | (?P<slot>\$[1-9][0-9]?) | \??(?P<name>{NAME})
      | (?P<symbol><->|<=>|\[=\]?|->|=>|[<>=!]=|\S)""",
    re.VERBOSE | re.DOTALL,
)
_SPELLINGS = {
    "\\": "λ",
    "exists": "exists exist some ∃",
    "all": "all forall ∀",
    "iota": "iota",
    "-": "not ! ¬ ~",
    "&": "and ^ ∧ ⊓",
    "|": "or ∨ ⊔",
    "->": "implies => → ⇒",
    "<->": "iff <=> ↔ ⇔",
    "=": "==",
    "!=": "≠",
    "<=": "≤",
    ">=": "≥",
    "[=": "⊑",
    "[=]": "≡",
    "true": "true True ⊤",
    "false": "false False ⊥",
    **{name: name for name in (*FUNCTIONS, *SPEECH_ACTS, ON_EVENT)},
}
RESERVED = {spelling: symbol for symbol, all_ in _SPELLINGS.items() for spelling in all_.split()}
_PRECEDENCE = {
    **dict.fromkeys(INCLUSIONS, 1),
    **{"<->": 2, "->": 3, "|": 4, "&": 5},
    **dict.fromkeys((*COMPARISONS, "!="), 6),
}
_TIGHTEST = 6


class _Token(NamedTuple):
    kind: str  # number, quoted, slot, name, end, or the symbol itself
    text: str
    start: int


def read_formula(text: str) -> Term:
    """`$1` is read as a variable, as is a free `?name`, or a free small letter such as `x2`."""
    if len(text) > MAX_CHARACTERS:
        raise LimitError(f"The formula has more than the limit of {MAX_CHARACTERS:,} characters.")
    reader = _Reader(normalize(text))
    term = reader.expression()
    reader.expect("end", "an operator or the end of the formula")
    return term


def read_number(text: str) -> int | float:
    """`Decimal` reads any number of leading zeros, where `int` has a limit."""
    number = float(text)
    if not math.isfinite(number):
        raise FormulaError(f"The number {text[:20]}… is too large.")
    return int(Decimal(text)) if text.lstrip("-").isdigit() else number


def _tokens(text: str) -> list[_Token]:
    tokens = []
    for match in _TOKEN.finditer(text):
        kind = RESERVED.get(match[0], match[0] if match["symbol"] else match.lastgroup)
        tokens.append(_Token(kind or "", match[0], match.start()))
    return [*tokens, _Token("end", "", len(text))]


class _Reader:
    def __init__(self, text: str) -> None:
        self._tokens = _tokens(text)
        self._at = 0
        self._bound: list[str] = []
        self._depth = 0
        self._in_angles = False  # where `>` closes a complex term
        self._lambda_body = -1  # where the body of the latest lambda term starts

    @property
    def _next(self) -> str:
        return self._tokens[self._at].kind

    def _take(self) -> _Token:
        self._at += 1
        return self._tokens[self._at - 1]

    def expect(self, kind: str, wanted: str) -> _Token:
        if self._next != kind:
            raise self._unexpected(wanted)
        return self._take()

    def _unexpected(self, wanted: str) -> FormulaError:
        token = self._tokens[self._at]
        found = repr(token.text[:40]) if token.text else "the end"
        hint = " Put a name of several words in quotes." if token.kind == "name" else ""
        return FormulaError(
            f"At character {token.start + 1} of the formula, expected {wanted}, "
            f"but found {found}.{hint}"
        )

    def expression(self, loosest: int = 1) -> Term:
        self._depth += 1
        check_depth(self._depth)
        term = self._operand()
        while self._precedence() >= loosest:
            term = self._infix(term)
        self._depth -= 1
        return term

    def _precedence(self) -> int:
        return 0 if self._in_angles and self._next == ">" else _PRECEDENCE.get(self._next, 0)

    def _infix(self, left: Term) -> Term:
        symbol = self._take().kind
        parts = [left, self.expression(_PRECEDENCE[symbol] + 1)]
        while symbol in ("&", "|") and self._next == symbol:
            self._take()
            parts.append(self.expression(_PRECEDENCE[symbol] + 1))
        if symbol == "!=":
            return operate("-", operate("=", *parts))
        return operate(symbol, *parts)

    def _operand(self) -> Term:
        if self._next == "-":
            self._take()
            return operate("-", self.expression(_TIGHTEST))
        if self._next == "\\":
            return self._lambda()
        if self._next in QUANTIFIERS and self._tokens[self._at + 1].kind == "name":
            return self._quantified()
        heads_body = self._at == self._lambda_body
        is_bracket = self._next == "("
        term = self._primary()
        if heads_body and not is_bracket and self._next == "(":
            term = apply(term, *self._arguments())
        # As in NLTK, the `(john)` of `\x.man(x)(john)` belongs to the whole lambda term.
        while self._next == "(" and not (heads_body and self._are_arguments_closed()):
            term = apply(term, *self._arguments())
        return term

    def _primary(self) -> Term:
        kind = self._next
        if kind == "(":
            self._take()
            term = self._enclosed(in_angles=False)
            self.expect(")", "an operator or ')'")
            return term
        if kind == "<":
            return self._complex_term()
        if kind in ("true", "false"):
            return operate(self._take().kind)
        if kind in (*QUANTIFIERS, *FUNCTIONS, *SPEECH_ACTS, ON_EVENT):
            return Operator(self._take().kind)
        if kind == "number":
            return Constant(read_number(self._take().text))
        if kind == "quoted":
            return Constant(re.sub(r"(?s)\\(.)", r"\1", self._take().text[1:-1]))
        if kind == "slot":
            return Variable(self._take().text)
        name = self.expect("name", "a name, a number or '('").text
        if name in self._bound or name[0] == "?":
            return Variable(name.lstrip("?"))
        return Variable(name) if VARIABLE.fullmatch(name) and self._next != "(" else Constant(name)

    def _enclosed(self, *, in_angles: bool) -> Term:
        outer, self._in_angles = self._in_angles, in_angles
        term = self.expression()
        self._in_angles = outer
        return term

    def _arguments(self) -> list[Term]:
        arguments: list[Term] = []
        while not arguments or self._next == ",":
            self._take()
            arguments.append(self._enclosed(in_angles=False))
        self.expect(")", "',' or ')'")
        return arguments

    def _variables(self) -> list[str]:
        """Reads `x y.` and brings the variables into scope. The dot may be left out of `∀x(…)`."""
        names = [self.expect("name", "a variable").text.lstrip("?")]
        while self._next == "name":
            names.append(self._take().text.lstrip("?"))
        if self._next not in ("(", "\\", *QUANTIFIERS):
            self.expect(".", "'.' after the variables")
        self._bound += names
        check_depth(len(self._bound))
        return names

    def _lambda(self) -> Term:
        is_outermost = self._at != self._lambda_body
        self._take()
        names = self._variables()
        self._lambda_body = self._at
        term = self.expression()
        for _ in names:
            term = Lambda(self._bound.pop(), term)
        while is_outermost and self._next == "(":
            term = apply(term, *self._arguments())
        return term

    def _quantified(self) -> Term:
        """The scope is one operand, as in NLTK, but grows to hold later uses of the variable."""
        quantifier = self._take().kind
        outer = set(self._bound)
        names = self._variables()
        term = self.expression(_TIGHTEST)
        while self._precedence() and any(map(self._is_used_later, set(names) - outer)):
            term = self._infix(term)
        for _ in names:
            name = self._bound.pop()
            if quantifier in RESTRICTIONS and name not in term.free and _is_concept(term):
                term = operate(RESTRICTIONS[quantifier], Constant(name), term)
            else:
                term = operate(quantifier, Lambda(name, term))
        return term

    def _complex_term(self) -> Term:
        start = self._take().start
        quantifier = self._primary() if self._next != "<" else self.expression()
        self._bound.append(self.expect("name", "the complex term's variable").text.lstrip("?"))
        body = self._enclosed(in_angles=True)
        self.expect(">", "'>' to close the complex term")
        binder = Lambda(self._bound.pop(), body)
        return operate(COMPLEX, quantifier, binder, Variable(PLACE), Constant(start))

    def _is_used_later(self, name: str) -> bool:
        """Whether it occurs before the enclosing bracket closes, and before it is bound again."""
        level, is_binding = 0, False
        for kind, text, _ in self._tokens[self._at :]:
            level += (kind == "(") - (kind == ")")
            if level < 0 or (level == 0 and kind == ","):
                break
            if kind == "name" and text.lstrip("?") == name:
                return not is_binding
            is_binding = kind in ("\\", *QUANTIFIERS) or (is_binding and kind == "name")
        return False

    def _are_arguments_closed(self) -> bool:
        level = 0
        for kind, text, _ in self._tokens[self._at :]:
            level += (kind == "(") - (kind == ")")
            if level == 0 or kind == "slot" or text.lstrip("?") in self._bound:
                break
        return level == 0


def _is_concept(term: Term) -> bool:
    connectives = ("-", "&", "|", "true", "false", *RESTRICTIONS.values())
    applications = (part for part in subterms(term) if isinstance(part, Application))
    return all(operator_of(part) in connectives for part in applications)
