"""The interface of a semantic parser, and the reading of a formula that is asked directly."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from syntagma.core.work import Costed
from syntagma.tasks.semantics.knowledge.base import KnowledgeBase
from syntagma.tasks.semantics.logic.limits import LimitError
from syntagma.tasks.semantics.logic.reading import PLACE, read_formula
from syntagma.tasks.semantics.logic.reduction import reduce, reduction_steps
from syntagma.tasks.semantics.logic.scoping import MAX_SCOPINGS, scoping_steps, scopings
from syntagma.tasks.semantics.logic.terms import (
    Constant,
    FormulaError,
    Lambda,
    Term,
    Variable,
    canonical,
    substitute,
    subterms,
)
from syntagma.tasks.semantics.words import Word, split_words

MAX_WORDS = 60
MAX_READINGS = 200


class Failure(NamedTuple):
    reason: str
    start: int
    end: int
    expected: Sequence[str] = ()
    unknown_words: Sequence[str] = ()
    code: str = "no_reading"


@dataclass(frozen=True)
class Meanings:
    formulas: list[Term] = field(default_factory=list)  # closed and scoped, the preferred first
    scores: list[float] | None = None
    failure: Failure | None = None
    warnings: list[str] = field(default_factory=list)


class SemanticParser(Costed, ABC):
    seconds_per_word = 2e-5
    knowledge: KnowledgeBase
    reads_sentences = True  # false for a model without a grammar, whose texts are formulas
    default_readings = MAX_READINGS

    def parse(self, text: str) -> Meanings:
        if not self.reads_sentences:
            return meanings_of_formula(text)
        words = split_words(text, MAX_WORDS + 1)
        if not words:
            return Meanings(failure=Failure("The text has no words.", 0, len(text)))
        if len(words) > MAX_WORDS:
            reason = f"The text has more than the limit of {MAX_WORDS} words. Send one sentence."
            _, start, end = words[-1]
            return Meanings(failure=Failure(reason, start, end, code=LimitError.code))
        return self.parse_words(text, words)

    @abstractmethod
    def parse_words(self, text: str, words: Sequence[Word]) -> Meanings: ...


def meanings_of_formula(text: str) -> Meanings:
    """Free variables are what the formula asks for, in the order in which they first appear."""
    term = reduce(substitute(read_formula(text), {PLACE: Constant(0)}), reduction_steps())
    if any(name.startswith("$") for name in term.free):
        raise FormulaError("$1, $2 and so on belong in the meanings of a grammar's rules.")
    appearing = [part.name for part in subterms(term) if isinstance(part, Variable)]
    for name in reversed(dict.fromkeys([*appearing, *sorted(term.free)])):
        if name in term.free:
            term = Lambda(name, term)
    meanings = scoped([term], [])
    if not meanings.formulas:
        raise FormulaError("A complex term must be inside something that is true or false.")
    return meanings


def scoped(terms: Iterable[Term], warnings: list[str]) -> Meanings:
    """The scopings of all the terms, less those that differ only in the names of variables."""
    steps = scoping_steps()
    distinct: dict[Term, Term] = {}
    for term in terms:
        found = list(islice(scopings(term, steps), MAX_SCOPINGS + 1))
        if len(found) > MAX_SCOPINGS:
            warnings.append(f"Only the first {MAX_SCOPINGS} scopings, the limit, were read.")
        for formula in found[:MAX_SCOPINGS]:
            distinct.setdefault(canonical(formula), formula)
        if len(distinct) > MAX_READINGS:
            warnings.append(f"Only the first {MAX_READINGS} readings, the limit, are given.")
            break
    return Meanings(list(distinct.values())[:MAX_READINGS], warnings=list(dict.fromkeys(warnings)))
