"""Tokens that hold several words: whole contractions such as "du", and clitics such as "n't"."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import BaseModel, Field

from syntagma.core.arrays import Array, Ints, kernel
from syntagma.core.corpus import TreebankSentence
from syntagma.tasks.tokenization.treebank_text import written_tokens
from syntagma.tasks.tokenization.ud.characters import Units
from syntagma.tasks.tokenization.ud.columns import Column
from syntagma.tasks.tokenization.ud.decider import ALWAYS, LIKELY, NEVER, UNLIKELY
from syntagma.tasks.tokenization.ud.keys import string_key
from syntagma.tasks.tokenization.ud.languages.language import Language
from syntagma.text.graphemes import fold, skeleton

TEMPLATES = (
    "vote[0]",
    "word[0]",
    "shape[0]",
    "suffix2[0]",
    "word[0] kind[0]",
    "word[-1] word[0]",
    "word[0] word[1]",
    "word[-2] word[-1] word[0]",
    "tag[-1] word[0]",
    "tags[-1] word[0]",
    "verb[-1] word[0]",
    "suffix2[-1] word[0]",
    "suffix3[-1] word[0]",
    "tag[-2] tag[-1] word[0]",
    "tag[-2] word[0]",
    "word[0] tag[1]",
    "word[0] tags[1]",
    "word[0] tag[2]",
    "word[0] tag[1] tag[2]",
    "word[0] suffix3[1]",
)

_LONGEST_TOKEN = 200
_REMEMBERED_TOKENS = 4096
_LONGEST_CLITIC = 12
_STEMS_OF_A_CLITIC = 3
_SIEVE_MASK = 0xFFFF
_NOT_A_WORD = re.compile(r"\s|://")

_Word = Annotated[str, Field(pattern=r"^\S(.*\S)?$")]


class Expansion(BaseModel):
    words: tuple[_Word, ...] = Field(min_length=1, max_length=20)
    vote: int = Field(ge=UNLIKELY, le=ALWAYS)


class Expansions(BaseModel):
    """Keyed by lower-cased skeletons."""

    contractions: dict[str, Expansion]
    clitics: dict[Annotated[str, Field(min_length=1, max_length=_LONGEST_CLITIC)], Expansion]


class Split(NamedTuple):
    words: tuple[str, ...]  # lower-cased
    is_literal: bool  # whether the words spell the token
    vote: int


class Expander:
    def __init__(self, expansions: Expansions) -> None:
        self._contractions = expansions.contractions
        self._clitics = expansions.clitics
        self._lengths = sorted({len(clitic) for clitic in self._clitics}, reverse=True)
        self._split = lru_cache(_REMEMBERED_TOKENS)(self._look_up)
        # Lets nearly every token pass without being looked at in Python.
        self._sieve = np.zeros(_SIEVE_MASK + 1, np.bool_)
        for clue in (*self._contractions, *(clitic[-3:] for clitic in self._clitics)):
            self._sieve[string_key(clue) & _SIEVE_MASK] = True

    def vote(self, string: str, tokens: Units, rows: Ints) -> dict[int, Split]:
        """Fill the VOTE column, and return how each token that might be split would be."""
        suspects = _sift(rows, self._sieve).nonzero()[0]
        splits = {}
        spans = tokens.starts[suspects].tolist(), tokens.ends[suspects].tolist()
        for token, start, end in zip(suspects.tolist(), *spans, strict=True):
            if end - start <= _LONGEST_TOKEN and (split := self._split(string[start:end])):
                splits[token] = split
        if splits:
            rows[list(splits), Column.VOTE] = [split.vote for split in splits.values()]
        return splits

    def _look_up(self, written: str) -> Split | None:
        form = fold(written)
        if contraction := self._contractions.get(form):
            return Split(contraction.words, "".join(contraction.words) == form, contraction.vote)
        if not form[0].isalnum() or form in self._clitics or _NOT_A_WORD.search(form):
            return None
        for length in self._lengths:
            clitic = self._clitics.get(form[-length:])
            if clitic and len(form) > length:
                words = (form[:-length], *clitic.words)
                return Split(words, "".join(words) == form, clitic.vote)
        return None


@kernel
def _sift(rows: Ints, sieve: Array) -> Array:
    """Vote against splitting any token, and mark those whose form or ending is in the sieve."""
    suspects = np.zeros(len(rows), np.bool_)
    for token in range(len(rows)):
        rows[token, Column.VOTE.value] = NEVER
        for column in range(Column.SUFFIX3.value + 1):
            suspects[token] |= sieve[rows[token, column] & _SIEVE_MASK]
    return suspects


def learn_expansions(treebank: Sequence[TreebankSentence], language: Language) -> Expansions:
    readings: defaultdict[str, Counter[tuple[str, ...]]] = defaultdict(Counter)
    for sentence in treebank:
        for form, held in written_tokens(sentence):
            parts = tuple(fold(word.form.strip()) for word in held)
            readings[_plain(form)][parts if len(parts) > 1 else ()] += 1
    clitics = _learn_clitics(readings) | _listed(language.clitics)
    # In a large treebank, a word that was cut up only once or twice is a slip of the pen.
    enough = 1 + min(sum(counts.total() for counts in readings.values()) // 60_000, 3)
    contractions = {}
    for form, counts in readings.items():
        splits = counts.total() - counts[()]
        if not splits:
            continue
        words = next(words for words, _ in counts.most_common() if words)
        if _spells(words, form):
            words = tuple(map(_plain, words))
            if splits < enough or "".join(words[1:]) in clitics:
                continue
        vote = ALWAYS if not counts[()] else LIKELY if splits > counts[()] else UNLIKELY
        contractions[form] = Expansion(words=words, vote=vote)
    return Expansions(contractions=contractions | _listed(language.contractions), clitics=clitics)


def _learn_clitics(readings: dict[str, Counter[tuple[str, ...]]]) -> dict[str, Expansion]:
    """Find the endings that are split from most of the forms that have them."""
    stems = Counter(
        tuple(map(_plain, words[1:]))
        for form, counts in readings.items()
        for words in counts
        if _spells(words, form)
    )
    clitics = {}
    for words, count in stems.items():
        ending = "".join(words)
        if count < _STEMS_OF_A_CLITIC or not 0 < len(ending) <= _LONGEST_CLITIC:
            continue
        if 2 * count > sum(form.endswith(ending) for form in readings):
            clitics[ending] = Expansion(words=words, vote=LIKELY)
    return clitics


def _listed(entries: str) -> dict[str, Expansion]:
    return {
        entry.replace("+", ""): Expansion(words=tuple(entry.split("+")), vote=ALWAYS)
        for entry in entries.split()
    }


def _spells(words: Iterable[str], form: str) -> bool:
    return "".join(map(_plain, words)) == form


def _plain(form: str) -> str:
    return fold(skeleton(form).text)
