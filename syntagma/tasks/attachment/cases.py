"""The cases that attachment models learn from, and the interface of those models."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

from syntagma.core.corpus import LabelledText, row_text
from syntagma.core.errors import InvalidInputError
from syntagma.core.work import Costed


class Site(StrEnum):
    VERB = "verb"
    NOUN = "noun"


class Phrase(NamedTuple):
    """Head words, as in: eat (verb) pizza (noun) with (preposition) a fork (object)."""

    verb: str
    noun: str
    preposition: str
    object: str

    def head(self, site: Site) -> str:
        return self.verb if site is Site.VERB else self.noun


class Case(NamedTuple):
    phrase: Phrase
    site: Site | None


class Decision(NamedTuple):
    site: Site
    noun_probability: float
    basis: str


class Attacher(Costed, ABC):
    @abstractmethod
    def decide(self, phrase: Phrase) -> Decision: ...


_SITES = {"v": Site.VERB, "verb": Site.VERB, "n": Site.NOUN, "noun": Site.NOUN}


def read_cases(rows: Sequence[object], *, need_labels: bool = True) -> list[Case]:
    """Each row is four words and V or N, as its label or as a last word. An id may come first."""
    cases = []
    for number, row in enumerate(rows, 1):
        fields = [*row_text(row).split(), *(row.labels if isinstance(row, LabelledText) else ())]
        site = _SITES.get(fields[-1].lower()) if len(fields) in (5, 6) else None
        if site is None and (need_labels or len(fields) != 4):
            raise InvalidInputError(
                f"dataset: row {number} is {' '.join(fields)[:80]!r}. It needs a verb, a noun, a "
                "preposition and its object, and then V or N as its label or last word."
            )
        cases.append(Case(Phrase(*(fields[-5:-1] if site else fields)), site))
    return cases
