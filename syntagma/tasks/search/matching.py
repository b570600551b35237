"""Matches a query's words against an index, in version 2 of the terms."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from syntagma.core.arrays import Floats, Ints, kernel
from syntagma.core.work import checkpoint
from syntagma.tasks.search.clauses import LITERAL, NEEDED, Clause, Lookup
from syntagma.tasks.search.guessing import FIRST_LETTER_FROM, completion, correction
from syntagma.tasks.search.index import Index
from syntagma.tasks.search.keywords import Scheme
from syntagma.tasks.search.wording import Guess, Wording
from syntagma.text.hyphenation import is_common_word
from syntagma.text.search_words import Word

RARE = 5  # a word in fewer documents may be a typo that they share with the query

_MOST_TYPOS = 8
_MARGIN = 0.05
_NO_ROWS = np.zeros(0, np.int64)


@dataclass(frozen=True)
class Leniency:
    prefix: bool = False  # the last word may be unfinished
    typos: bool = True
    real_words: bool = True  # a real word that no document has may be a typo too


class Matches(NamedTuple):
    """Every row's score. Rows that hold all of a short query have a grade, and come first."""

    scores: Floats
    graded: Ints = _NO_ROWS  # ascending rows
    grades: Ints = _NO_ROWS  # the higher, the closer
    clauses: Sequence[Clause] = ()
    respellings: Sequence[tuple[str, str]] = ()  # words in no document, and their best guesses


class Plan(NamedTuple):
    """A query that has been read and looked up. Unlike its `Matches`, it is small."""

    searched: Index
    scheme: Scheme
    clauses: Sequence[Clause] = ()
    lookup: Lookup | None = None  # None: it has no words
    is_short: bool = False
    respellings: Sequence[tuple[str, str]] = ()

    def matches(self) -> Matches:
        index, clauses, weights = self.searched, self.clauses, self.scheme.weights
        if self.lookup is None:
            return Matches(np.zeros(len(index.live), np.float32))
        roles = [clause.role for clause in clauses] if self.is_short else []
        if LITERAL not in roles:
            scores = self.lookup.scores(weights)
            return Matches(scores, clauses=clauses, respellings=self.respellings)
        tallies = np.zeros(len(index.live), np.uint16)
        scores = self.lookup.scores(weights, tallies)
        if index.documents < len(index.live):
            scores *= index.live
            tallies *= index.live
        (graded,) = (tallies >= NEEDED * roles.count(NEEDED)).nonzero()
        grades = tallies[graded] % NEEDED
        lift(scores, graded, grades)
        return Matches(scores, graded, grades, clauses, self.respellings)


def match(index: Index, scheme: Scheme, text: str, leniency: Leniency) -> Matches:
    return plan(index, scheme, text, leniency).matches()


def plan(index: Index, scheme: Scheme, text: str, leniency: Leniency) -> Plan:
    wording = Wording(text, scheme.reader)
    if not wording.words:
        return Plan(index, scheme)
    clauses = wording.clauses({})
    lookup = Lookup(index, clauses)
    documents = dict(zip(wording.counted, lookup.documents(), strict=False))
    if guesses := _guesses(index, scheme, wording, documents, leniency):
        clauses = wording.clauses(guesses)
        lookup = Lookup(index, clauses)
    respellings = [
        (wording.words[place].spelling.decode(), guess.words[0].spelling.decode())
        for place, guess in guesses.items()
        if guess.words and not documents.get(place, 1)
    ]
    return Plan(index, scheme, clauses, lookup, wording.is_short, respellings)


def match_clauses(index: Index, scheme: Scheme, clauses: Sequence[Clause]) -> Matches:
    """Match in one index what a query was found to mean in another."""
    is_short = len(clauses) < NEEDED  # more would overflow the tallies
    return Plan(index, scheme, clauses, Lookup(index, clauses), is_short).matches()


def lift(scores: Floats, places: Ints, grades: Ints) -> None:
    """Raise the scores at these places until each grade is above all lower ones, and the rest."""
    if not len(places):
        return
    own = scores[places]
    scores[places] = -np.inf
    scores[places] = _raised(own, grades, float(scores.max()))


@kernel
def _raised(scores: Floats, grades: Ints, below: float) -> Floats:
    """Changes `scores`. `below` is the best score that has no grade."""
    lowest, highest = np.full(NEEDED, np.inf), np.full(NEEDED, -np.inf)
    for place in range(len(scores)):
        lowest[grades[place]] = min(lowest[grades[place]], scores[place])
        highest[grades[place]] = max(highest[grades[place]], scores[place])
    rounded, rises = scores.dtype.type, np.zeros(NEEDED, scores.dtype)
    for grade in range(NEEDED):
        if lowest[grade] <= highest[grade]:
            if below >= lowest[grade]:
                gap = rounded(below) - rounded(lowest[grade])
                rises[grade] = gap + rounded(_MARGIN * max(abs(below), 1))
            below = np.float64(rounded(highest[grade]) + rises[grade])
    for place in range(len(scores)):
        scores[place] += rises[grades[place]]
    return scores


def _guesses(
    index: Index, scheme: Scheme, wording: Wording, documents: dict[int, int], leniency: Leniency
) -> dict[int, Guess]:
    """`documents` says how many have the word at each place."""
    reader, words, guesses = scheme.reader, wording.words, {}
    if leniency.prefix and (guess := completion(index, reader, words[-1])):
        guesses[len(words) - 1] = guess
    fewest = 0 if not leniency.typos else RARE if wording.is_short else 1
    rare = [place for place, count in documents.items() if count < fewest and place not in guesses]
    for place in [place for place in rare if words[place].is_letters][:_MOST_TYPOS]:
        checkpoint()
        word, is_found = words[place], documents[place] > 0
        is_real = reader.is_english and is_common_word(word.spelling.decode())
        if is_real and (is_found or not wording.is_short):
            continue
        may_slip = not wording.in_code(place) and _may_slip(word, is_real, is_found, leniency)
        guess = correction(
            index, reader, word, is_found=is_found, may_slip=may_slip, may_split=wording.is_short
        )
        if guess:
            guesses[place] = guess
    return guesses


def _may_slip(word: Word, is_real: bool, is_found: bool, leniency: Leniency) -> bool:
    """A short word that is known to exist has too many neighbours to be taken for a typo."""
    if is_real or is_found:
        return len(word.spelling) >= FIRST_LETTER_FROM and (leniency.real_words or not is_real)
    return True
