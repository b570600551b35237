"""Turns a query into clauses: its words, its neighbours, its codes and its symbols."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import accumulate, compress, pairwise, product, starmap

from syntagma.core.work import checked
from syntagma.tasks.search.clauses import LITERAL, NEEDED, OPTIONAL, Clause
from syntagma.tasks.search.keywords import MARK, SPELLING, STEM, term_key
from syntagma.tasks.search.phrases import CODE, MOST_CODE_WORDS, PAIR, WORD_END, code_of
from syntagma.text.hyphenation import is_common_word
from syntagma.text.search_words import Chunk, Word, WordReader

SHORT_QUERY = 8  # chunks; a longer query describes a subject, and is not looked for whole

_SHORT_QUERY_WORDS = 24
_PAIR_WEIGHT = 0.3
_FUNCTION_PAIR_WEIGHT = 0.1
_CODE_WEIGHT = 0.5
_MARK_WEIGHT = 0.5
_LONGEST_CODE_LETTERS = 4
_LONGEST_NAME = 3  # words
_SYMBOLS = (b"#", b"+", b"-", b"*", "♭".encode())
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
        self._is_function = (
            [word.is_function for word in words] if content else [False] * len(words)
        )
        has_case = len(words) <= 2 or not text.isupper()
        self._names = self._function_names(has_case) if content else set()
        # Each probe stands in for the words in its range, and for all that lies within them.
        self._codes = [*self._find_codes()]
        self._joins: dict[int, list[tuple[int, bytes]]] = {}  # those over each word, with ends
        for span, probe in (*self._codes, *self._find_compounds()):
            for place in span:
                self._joins.setdefault(place, []).append((span.stop, probe))

    def in_code(self, place: int) -> bool:
        return self._chunks[bisect_right(self._starts, place) - 1].has_number

    def clauses(self, guesses: Mapping[int, Guess]) -> list[Clause]:
        exact = [
            Clause(self._probes(place), 1.0, LITERAL if place in guesses else NEEDED)
            for place in checked(self.counted)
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
        joins = self._joins.get(inner.start)
        return tuple([probe for end, probe in joins if end >= inner.stop]) if joins else ()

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
            if word.mark and (place in self._names or not self._is_function[place]):
                yield Clause((term_key(MARK, word.mark),), _MARK_WEIGHT, LITERAL)
            elif self.is_short and self._is_identifier(word):
                yield Clause(self._probes(place), 0, LITERAL)

    def _is_identifier(self, word: Word) -> bool:
        """Whether it is wanted for itself, not for its meaning: "c#", "4070", a brand."""
        if word.stem.endswith(_SYMBOLS):
            return True
        if len(self.words) > _LONGEST_NAME or self._codes:
            return False
        may_be_name = word.is_letters and self._reader.is_english and not word.is_function
        return word.is_number or (may_be_name and not is_common_word(word.spelling.decode()))

    def _pairs(self, guesses: Mapping[int, Guess]) -> Iterator[Clause]:
        ends = {*compress(self._starts[1:], [chunk.ends_phrase for chunk in self._chunks])}
        for right, flags in enumerate(checked(pairwise(self._is_function)), 1):
            functions = flags[0] + flags[1]
            if functions == 2 or right in ends:
                continue
            if functions and (right - 1 in self._names or right in self._names):
                weight, role = 1.0 if self.is_short else _PAIR_WEIGHT, LITERAL
            elif functions and not self.is_short:
                continue
            else:
                weight, role = _FUNCTION_PAIR_WEIGHT if functions else _PAIR_WEIGHT, OPTIONAL
            yield Clause(self._pair_probes(right - 1, right, guesses), weight, role)

    def _pair_probes(
        self, left: int, right: int, guesses: Mapping[int, Guess]
    ) -> tuple[bytes, ...]:
        probes: tuple[bytes, ...] = (pair_probe(self.words[left], self.words[right]),)
        if left in guesses or right in guesses:
            pairs = product(self._readings(left, guesses), self._readings(right, guesses))
            probes = tuple(starmap(pair_probe, pairs))
        return probes + self._covering(range(left, right + 1)) if self._joins else probes

    def _readings(self, place: int, guesses: Mapping[int, Guess]) -> tuple[Word, ...]:
        return (self.words[place], *(guesses[place].words if place in guesses else ()))

    def _find_codes(self) -> Iterator[tuple[range, bytes]]:
        """Each chunk with a number; in a short query, also with the chunks around it."""
        chunks, starts = self._chunks, self._starts
        if not any(chunk.has_number for chunk in chunks):
            return
        for first in checked(range(len(chunks))):
            for last in range(first, len(chunks) if self.is_short else first + 1):
                span, run = range(starts[first], starts[last + 1]), chunks[first : last + 1]
                if len(span) > MOST_CODE_WORDS or (last > first and not _continues(*run[-2:])):
                    break
                if run[0].words and run[-1].words and any(chunk.has_number for chunk in run):
                    words = self.words[span.start : span.stop]
                    if code := code_of([word.spelling for word in words]):
                        yield span, CODE + code

    def _find_compounds(self) -> Iterator[tuple[range, bytes]]:
        for span, word in self._joined_words():
            # A stemmer may take the last word for an ending: "Model-S" must not match "model".
            if len(word.stem) > sum(len(own.spelling) for own in self.words[span.start : span[-1]]):
                yield span, term_key(STEM, word.stem)

    def _joined_words(self) -> Iterator[tuple[range, Word]]:
        """Words that a document may write as one: "wi-fi", and in a short query "note book"."""
        for chunk, start in zip(self._chunks, self._starts, strict=False):
            for span, word in chunk.compounds:
                yield range(start + span.start, start + span.stop), word
        for place, (left, right) in enumerate(pairwise(self.words)) if self.is_short else ():
            is_function = left.is_function or right.is_function
            if left.is_letters and right.is_letters and not is_function and len(right.spelling) > 1:
                joined = self._reader.word((left.spelling + right.spelling).decode())
                yield range(place, place + 2), joined


def pair_probe(left: Word, right: Word) -> bytes:
    return PAIR + left.stem + WORD_END + right.stem


def _continues(before: Chunk, chunk: Chunk) -> bool:
    """A long word may begin a code, as in "Galaxy S21", but does not go on with one."""
    is_part = chunk.has_number or all(len(w.spelling) <= _LONGEST_CODE_LETTERS for w in chunk.words)
    return is_part and not before.ends_phrase
