"""Turns a query into clauses: its words, its neighbours, its codes and its symbols."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import accumulate, pairwise

from syntagma.tasks.search.clauses import LITERAL, NEEDED, Clause
from syntagma.tasks.search.keywords import MARK, SPELLING, STEM, term_key
from syntagma.tasks.search.phrases import (
    CODE,
    MOST_CODE_WORDS,
    PAIR,
    WORD_END,
    code_spelling,
    is_code,
)
from syntagma.text.search_words import Chunk, Word, WordReader

SHORT_QUERY = 8  # chunks; a longer query describes a subject, and is not looked for whole

_SHORT_QUERY_WORDS = 24
_PAIR_WEIGHT = 0.3
_FUNCTION_PAIR_WEIGHT = 0.1
_CODE_WEIGHT = 0.5
_MARK_WEIGHT = 0.5
_LONGEST_CODE_LETTERS = 4
_LONGEST_NAME = 3  # words
# Function words that are also names or nouns, as in "it support" and "can opener".
_AMBIGUOUS = frozenset(b"it us who can may will am no".split())


@dataclass(frozen=True)
class Guess:
    """What else a word of the query may stand for."""

    probes: tuple[bytes, ...]
    words: tuple[Word, ...]  # some of those that the probes find, the likeliest first
    weight: float


class Wording:
    def __init__(self, text: str, reader: WordReader) -> None:
        self._reader = reader
        self._chunks = chunks = reader.chunks(text)
        self.words = words = [word for chunk in chunks for word in chunk.words]
        self.is_short = len(chunks) <= SHORT_QUERY and len(words) <= _SHORT_QUERY_WORDS
        self._starts = [0, *accumulate([len(chunk.words) for chunk in chunks])]
        content = [place for place, word in enumerate(words) if not word.is_function]
        self.counted = content or [*range(len(words))]
        """The places of the words that are searched for. Their clauses come first."""
        has_case = len(words) <= 2 or not text.isupper()
        self._names = self._function_names(has_case) if content else set()
        # Each probe stands in for the words in its range, and for all that lies within them.
        self._codes = [*self._find_codes()]
        self._joins = [*self._codes, *self._find_compounds()]

    def in_code(self, place: int) -> bool:
        return any(
            chunk.has_number and place in range(*bounds)
            for chunk, bounds in zip(self._chunks, pairwise(self._starts), strict=True)
        )

    def clauses(self, guesses: Mapping[int, Guess]) -> list[Clause]:
        exact = [
            Clause(self._probes(place), 1.0, LITERAL if place in guesses else NEEDED)
            for place in self.counted
        ]
        guessed = [
            Clause((*self._probes(place), *guess.probes), guess.weight, NEEDED)
            for place, guess in guesses.items()
        ]
        codes = [Clause(self._covering(span), _CODE_WEIGHT, LITERAL) for span, _ in self._codes]
        return [*exact, *guessed, *codes, *self._marks(), *self._pairs(guesses)]

    def _probes(self, place: int) -> tuple[bytes, ...]:
        word = self.words[place]
        probes: tuple[bytes, ...] = (term_key(STEM, word.stem),)
        if not self._reader.is_english:  # typed without its accents, a word may get another stem
            probes += (term_key(SPELLING, word.spelling),)
        return probes + self._covering(range(place, place + 1)) if self._joins else probes

    def _covering(self, inner: range) -> tuple[bytes, ...]:
        return tuple(probe for span, probe in self._joins if inner[0] in span and inner[-1] in span)

    def _function_names(self, has_case: bool) -> set[int]:
        """The function words that are meant as names: "IT support", "vitamin A"."""
        names, words = set(), self.words
        for place, word in enumerate(words):
            if not word.is_function:
                continue
            if word.spelling in (b"a", b"i"):
                follows_content = place > 0 and not words[place - 1].is_function
                is_name = follows_content and ((word.mark and has_case) or place == len(words) - 1)
            else:
                is_likely = len(words) <= _LONGEST_NAME and word.spelling in _AMBIGUOUS
                is_name = is_likely or bool(word.mark and has_case)
            if is_name:
                names.add(place)
        return names

    def _marks(self) -> Iterator[Clause]:
        for place, word in enumerate(self.words):
            if word.mark and (place in self._names or not word.is_function or self._lacks_content):
                yield Clause((term_key(MARK, word.mark),), _MARK_WEIGHT, LITERAL)
            elif word.stem[-1] in b"#+-*":  # "c#" is a term of its own
                yield Clause((term_key(STEM, word.stem),), 0, LITERAL)

    @property
    def _lacks_content(self) -> bool:
        return self.words[self.counted[0]].is_function

    def _pairs(self, guesses: Mapping[int, Guess]) -> Iterator[Clause]:
        words, names = self.words, self._names
        ends = {
            end
            for chunk, end in zip(self._chunks, self._starts[1:], strict=True)
            if chunk.ends_phrase
        }
        for place, (left, right) in enumerate(pairwise(words)):
            functions = 0 if self._lacks_content else left.is_function + right.is_function
            is_name = place in names or place + 1 in names
            if (
                place + 1 in ends
                or functions == 2
                or (functions and not (is_name or self.is_short))
            ):
                continue
            probes: tuple[bytes, ...] = (pair_probe(left, right),)
            if place in guesses or place + 1 in guesses:
                lefts, rights = (self._readings(own, guesses) for own in (place, place + 1))
                probes = tuple(pair_probe(one, other) for one in lefts for other in rights)
            if self._joins:
                probes += self._covering(range(place, place + 2))
            if is_name:
                yield Clause(probes, 1.0 if self.is_short else _PAIR_WEIGHT, LITERAL)
            else:
                yield Clause(probes, _FUNCTION_PAIR_WEIGHT if functions else _PAIR_WEIGHT)

    def _readings(self, place: int, guesses: Mapping[int, Guess]) -> tuple[Word, ...]:
        return (self.words[place], *(guesses[place].words if place in guesses else ()))

    def _find_codes(self) -> Iterator[tuple[range, bytes]]:
        """Each chunk with a number; in a short query, also with the chunks around it."""
        chunks, starts = self._chunks, self._starts
        if not any(chunk.has_number for chunk in chunks):
            return
        for first in range(len(chunks)):
            for last in range(first, len(chunks) if self.is_short else first + 1):
                span, run = range(starts[first], starts[last + 1]), chunks[first : last + 1]
                if len(span) > MOST_CODE_WORDS or (last > first and not _continues(*run[-2:])):
                    break
                if run[0].words and run[-1].words and any(chunk.has_number for chunk in run):
                    words = self.words[span.start : span.stop]
                    joined = b"".join([code_spelling(word.spelling) for word in words])
                    if is_code(joined) and (len(span) > 1 or joined.isdigit()):
                        yield span, CODE + joined

    def _find_compounds(self) -> Iterator[tuple[range, bytes]]:
        """Words that a document may write as one: "wi-fi", and in a short query "note book"."""
        for chunk, start in zip(self._chunks, self._starts, strict=False):
            for span, word in chunk.compounds:
                yield range(start + span.start, start + span.stop), term_key(STEM, word.stem)
        for place, pair in enumerate(pairwise(self.words)) if self.is_short else ():
            if all(word.is_letters and not word.is_function for word in pair):
                joined = self._reader.word((pair[0].spelling + pair[1].spelling).decode())
                yield range(place, place + 2), term_key(STEM, joined.stem)


def pair_probe(left: Word, right: Word) -> bytes:
    return PAIR + left.stem + WORD_END + right.stem


def _continues(before: Chunk, chunk: Chunk) -> bool:
    """A long word may begin a code, as in "Galaxy S21", but does not go on with one."""
    is_part = chunk.has_number or all(len(w.spelling) <= _LONGEST_CODE_LETTERS for w in chunk.words)
    return is_part and not before.ends_phrase
