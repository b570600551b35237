"""The symbols that a hidden Markov model emits: known words, and endings for all other words."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

import numpy as np

from syntagma.core.arrays import Floats, Ints
from syntagma.core.errors import InvalidArtifactError
from syntagma.tasks.tagging.markov import MAX_CHOICES, conditional, given_state
from syntagma.text.normalize import normalize
from syntagma.text.vocabulary import WordList

# A symbol is a kind and then a word or an ending: "=walked", "xed", "Xton".
_WORD, _ANY = "=", "*"
_DIGIT = re.compile(r"\d")
_LONGEST_ENDING = 6
_RARE = 10  # words seen at most this often stand in for unseen ones
_ENDING_PRIOR = 6.0  # in words: how far an ending leans on the next shorter one
_WORD_PRIOR = 0.4  # in occurrences: how far a word leans on its ending


def _spelling(word: str) -> str:
    return _DIGIT.sub("0", normalize(word))


def _endings(word: str) -> Iterator[str]:
    """From the most telling symbol for an unknown word to the least."""
    capital = "A" if word.isupper() else "X"
    kind = "0" if "0" in word else capital if word[:1].isupper() else "x"
    for size in range(min(len(word), _LONGEST_ENDING), -1, -1):
        yield kind + word[len(word) - size :].lower()
    yield _ANY


class Lexicon(WordList):
    def __init__(self, symbols: Sequence[str]) -> None:
        super().__init__(symbols)
        self.symbols = symbols
        if _ANY not in self.numbers:
            raise InvalidArtifactError("The model has no symbol for unknown words.")

    def encode(self, words: Sequence[str]) -> list[int]:
        return [
            self.number(_spelling(word), is_first=index == 0) for index, word in enumerate(words)
        ]

    def number(self, word: str, *, is_first: bool = False) -> int:
        spellings = [word]
        if is_first or word.isupper():
            spellings += [word.lower(), word.capitalize()]
        elif word.islower():
            spellings += [word.capitalize()]
        for spelling in spellings:
            if (number := self.numbers.get(_WORD + spelling)) is not None:
                return number
        return self.first_of(_endings(word))


def count_symbols(
    words: Iterable[str], path: Ints, states: int, untagged: Iterable[str]
) -> dict[str, Floats]:
    """Smoothed counts [states] of each symbol, with endings as in Brants 2000.

    A word that recurs in `untagged` gets a symbol too, so that Baum-Welch can learn about it.
    """
    seen: dict[str, Floats] = defaultdict(lambda: np.zeros(states))
    for (word, state), count in Counter(zip(words, path.tolist(), strict=True)).items():
        seen[_spelling(word)][state] += count
    shares = _ending_shares(seen, states)

    def ending(word: str) -> str:
        return next(each for each in _endings(word) if each in shares)

    rare = [word for word, counts in seen.items() if counts.sum() <= _RARE]
    endings = Counter([*shares, *map(ending, rare)])
    # Good-Turing: unknown words are together as likely as the words that were seen once.
    unknown = (1 + sum(seen[word].sum() == 1 for word in rare)) / endings.total()
    symbols = {each: shares[each] * size * unknown for each, size in endings.items()}
    for word, counts in seen.items():
        smoothed = counts + _WORD_PRIOR * shares[ending(word)]
        symbols[_WORD + word] = conditional(smoothed) * counts.sum()
    known = Lexicon(list(symbols))
    for word, count in Counter(map(_spelling, untagged)).items():
        if count > 1 and word not in seen:
            nearest = symbols[known.symbols[known.number(word)]]
            symbols[_WORD + word] = conditional(nearest) * _WORD_PRIOR
    return symbols


def _ending_shares(seen: dict[str, Floats], states: int) -> dict[str, Floats]:
    """P(state | ending), for each ending that at least two rare words have."""
    counts: dict[str, Floats] = defaultdict(lambda: np.zeros(states))
    shorter: dict[str, str] = {}
    for word, tags in seen.items():
        if (total := tags.sum()) <= _RARE:
            endings = list(_endings(word))
            shorter.update(pairwise(endings))
            for each in endings:
                counts[each] += tags / total
    shares = {_ANY: conditional(counts[_ANY] + 0.1)}
    for each in sorted(shorter, key=len):
        if counts[each].sum() > 1.5:
            shares[each] = conditional(counts[each] + _ENDING_PRIOR * shares[shorter[each]])
    return shares


def emission_tables(counts: Floats, always: int | None) -> tuple[Ints, Floats]:
    """Keep each symbol's likeliest states from `counts` [symbols, states], and state `always`."""
    rank = counts.copy()
    if always is not None:
        rank[:, always] = np.inf
    emitters = np.argsort(-rank, axis=1, kind="stable")[:, :MAX_CHOICES]
    likely = np.take_along_axis(rank, emitters, 1) >= counts.max(axis=1, keepdims=True) * 1e-3
    return emitters, given_state(emitters, np.take_along_axis(counts, emitters, 1) * likely)
