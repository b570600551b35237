"""Subsumption in the description logic ALC, with general axioms, decided by a tableau.

C is subsumed by D if no individual can be in both C and not D. The search unfolds named concepts
lazily, blocks a successor that repeats an ancestor, and jumps back over choices that played no
part in a clash.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

from syntagma.tasks.semantics.logic.limits import LimitError, Steps
from syntagma.tasks.semantics.logic.terms import (
    INCLUSIONS,
    RESTRICTIONS,
    Constant,
    FormulaError,
    Term,
    arguments_of,
    operator_of,
)
from syntagma.tasks.semantics.logic.writing import write_formula

MAX_DEPTH = 100

_SOME, _EVERY = RESTRICTIONS["exists"], RESTRICTIONS["all"]
_DUALS = {"name": "-", "-": "name", "&": "|", "|": "&", _SOME: _EVERY, _EVERY: _SOME}


class Concept(NamedTuple):
    """In negation normal form. An empty conjunction is everything, an empty disjunction nothing."""

    kind: str
    name: str = ""  # of a named concept, or of a role
    parts: tuple["Concept", ...] = ()

    def negated(self) -> "Concept":
        return Concept(_DUALS[self.kind], self.name, tuple(part.negated() for part in self.parts))


_Reasons = frozenset[int]  # the choices that put a concept in a label, or that led to a clash
_Label = dict[Concept, _Reasons]


def concept_in(term: Term) -> Concept:
    name, arguments = operator_of(term), arguments_of(term)
    if isinstance(term, Constant) and isinstance(term.value, str):
        return Concept("name", term.value)
    if name == "-":
        return concept_in(arguments[0]).negated()
    if name in ("&", "|", "true", "false"):
        kind = "&" if name in ("&", "true") else "|"
        return Concept(kind, parts=tuple(map(concept_in, arguments)))
    if name in (_SOME, _EVERY) and isinstance(role := arguments[0], Constant):
        return Concept(name, str(role.value), (concept_in(arguments[1]),))
    raise FormulaError(
        f"{write_formula(term)[:80]} is not a concept. Build one from names, with -, &, |, "
        "`exists role.C` and `all role.C`. Quote a name that is one small letter."
    )


def inclusions_in(axiom: Term) -> list[tuple[Concept, Concept]]:
    """Each narrower concept with its wider one. An equivalence gives both directions."""
    if operator_of(axiom) not in INCLUSIONS:
        raise FormulaError("Write `C [= D` for an inclusion, or `C [=] D` for a definition.")
    left, right = map(concept_in, arguments_of(axiom))
    return [(left, right)] if operator_of(axiom) == "[=" else [(left, right), (right, left)]


def conjuncts(concept: Concept) -> tuple[Concept, ...]:
    return concept.parts if concept.kind == "&" else (concept,)


def parts_of(concept: Concept) -> Iterator[Concept]:
    yield concept
    for part in concept.parts:
        yield from parts_of(part)


@dataclass
class _Choice:
    number: int
    label_size: int
    untried: list[Concept]
    reasons: _Reasons


class Terminology:
    def __init__(self, inclusions: Iterable[tuple[Concept, Concept]]) -> None:
        self._unfoldings: dict[Concept, list[Concept]] = {}
        self._universal: list[Concept] = []
        for narrower, wider in inclusions:
            for alternative in narrower.parts if narrower.kind == "|" else (narrower,):
                self._absorb(conjuncts(alternative), wider)

    def _absorb(self, conditions: tuple[Concept, ...], wider: Concept) -> None:
        """An axiom with a name among its conditions matters only where that name holds."""
        trigger = next((part for part in conditions if part.kind == "name"), None)
        escapes = [part.negated() for part in conditions if part != trigger]
        consequence = Concept("|", parts=(*escapes, wider)) if escapes else wider
        if trigger is None:
            self._universal.append(consequence)
        else:
            self._unfoldings.setdefault(trigger, []).append(consequence)

    def entails(self, axiom: Term, steps: Steps) -> bool:
        starts = (
            dict.fromkeys((narrower, wider.negated()), frozenset[int]())
            for narrower, wider in inclusions_in(axiom)
        )
        return all(self._clash(start, [], count(), steps) is not None for start in starts)

    def _clash(
        self, start: _Label, ancestors: list[_Label], numbers: Iterator[int], steps: Steps
    ) -> _Reasons | None:
        """Why no individual can be in all these concepts, or None if one can."""
        if len(ancestors) > MAX_DEPTH:
            raise LimitError(f"The tableau is deeper than the limit of {MAX_DEPTH} roles.")
        label: _Label = {}
        choices: list[_Choice] = []
        added = [*start.items(), *((concept, frozenset[int]()) for concept in self._universal)]
        while True:
            clash = self._expand(label, added, steps)
            if clash is None and (either := _open_disjunction(label, steps)):
                untried = list(reversed(either.parts))
                choices.append(_Choice(next(numbers), len(label), untried, label[either]))
            else:
                if clash is None:
                    clash = self._clash_in_successors(label, ancestors, numbers, steps)
                if clash is None or not _jump_back(choices, label, clash):
                    return clash
            choice = choices[-1]
            concept = choice.untried.pop()
            if choice.untried:
                added = [(concept, choice.reasons | {choice.number})]
            else:  # the last alternative is forced by whatever ruled out the others
                added = [(concept, choices.pop().reasons)]

    def _expand(
        self, label: _Label, added: list[tuple[Concept, _Reasons]], steps: Steps
    ) -> _Reasons | None:
        """Adds all that follows without a choice. Returns the reasons for a clash, if any."""
        while added:
            steps.spend()
            concept, reasons = added.pop()
            if concept in label:
                continue
            if concept.kind in ("name", "-") and concept.negated() in label:
                return reasons | label[concept.negated()]
            if concept == Concept("|"):
                return reasons
            label[concept] = reasons
            following = concept.parts if concept.kind == "&" else self._unfoldings.get(concept, ())
            added += [(part, reasons) for part in following]
        return None

    def _clash_in_successors(
        self, label: _Label, ancestors: list[_Label], numbers: Iterator[int], steps: Steps
    ) -> _Reasons | None:
        path = [*ancestors, label]
        for concept in [concept for concept in label if concept.kind == _SOME]:
            steps.spend((len(label) + len(path)) // 4)
            successor = {
                other.parts[0]: reasons | label[concept]
                for other, reasons in label.items()
                if other == concept or (other.kind == _EVERY and other.name == concept.name)
            }
            if any(successor.keys() <= earlier.keys() for earlier in path):
                continue
            if (clash := self._clash(successor, path, numbers, steps)) is not None:
                return clash | label[concept]
        return None


def _open_disjunction(label: _Label, steps: Steps) -> Concept | None:
    steps.spend(len(label) // 4)
    disjunctions = (concept for concept in label if concept.kind == "|")
    return next((either for either in disjunctions if label.keys().isdisjoint(either.parts)), None)


def _jump_back(choices: list[_Choice], label: _Label, clash: _Reasons) -> bool:
    """Undoes the work since the latest choice that led to the clash. False if none did."""
    while choices and choices[-1].number not in clash:
        choices.pop()
    if not choices:
        return False
    choices[-1].reasons |= clash - {choices[-1].number}
    while len(label) > choices[-1].label_size:
        label.popitem()
    return True
