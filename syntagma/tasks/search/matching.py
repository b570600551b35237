"""Matches a query's words against an index, in version 2 of the terms."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from syntagma.core.arrays import Floats, Ints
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


@dataclass(frozen=True)
class Leniency:
    prefix: bool = False  # the last word may be unfinished
    typos: bool = True
    real_words: bool = True  # a real word that no document has may be a typo too


@dataclass(frozen=True)
class Matches:
    """Every row's score. Rows that hold all of a short query have a grade, and come first."""

    scores: Floats
    graded: Ints = field(default_factory=lambda: np.zeros(0, np.int64))  # ascending rows
    grades: Ints = field(default_factory=lambda: np.zeros(0, np.int64))  # the higher, the closer
    clauses: Sequence[Clause] = ()
    respellings: Sequence[tuple[str, str]] = ()  # words in no document, and their best guesses


def match(index: Index, scheme: Scheme, text: str, leniency: Leniency) -> Matches:
    wording = Wording(text, scheme.reader)
    if not wording.words:
        return Matches(np.zeros(len(index.live), np.float32))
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
    return _scored(index, scheme, clauses, lookup, wording.is_short, respellings)


def match_clauses(index: Index, scheme: Scheme, clauses: Sequence[Clause]) -> Matches:
    """Match in one index what a query was found to mean in another."""
    is_short = len(clauses) < NEEDED  # more would overflow the tallies
    return _scored(index, scheme, clauses, Lookup(index, clauses), is_short, ())


def lift(scores: Floats, places: Ints, grades: Ints) -> None:
    """Raise the scores at these places until each grade is above all lower ones, and the rest."""
    if not len(places):
        return
    own = scores[places]
    scores[places] = -np.inf
    below = float(scores.max())
    for grade in np.flatnonzero(np.bincount(grades)):
        group = grades == grade
        if (gap := below - own[group].min()) >= 0:
            own[group] += gap + _MARGIN * max(abs(below), 1)
        below = float(own[group].max())
    scores[places] = own


def _scored(
    index: Index,
    scheme: Scheme,
    clauses: Sequence[Clause],
    lookup: Lookup,
    is_short: bool,
    respellings: Sequence[tuple[str, str]],
) -> Matches:
    roles = [clause.role for clause in clauses] if is_short else []
    if LITERAL not in roles:
        return Matches(lookup.scores(scheme.weights), clauses=clauses, respellings=respellings)
    tallies = np.zeros(len(index.live), np.uint16)
    scores = lookup.scores(scheme.weights, tallies)
    if index.documents < len(index.live):
        scores *= index.live
        tallies *= index.live
    graded = np.flatnonzero(tallies >= NEEDED * roles.count(NEEDED))
    grades = tallies[graded] % NEEDED
    lift(scores, graded, grades)
    return Matches(scores, graded, grades, clauses, respellings)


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
