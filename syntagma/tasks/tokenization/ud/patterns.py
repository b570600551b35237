"""Applies a language's sentence rules, which are patterns of atoms.

A rule is a row of terms with one verdict among them: `|` where a sentence begins, or `~` where none
does. A full stop between a word and `~` is then an abbreviation's. Of two rules, the earlier wins.

A term matches one atom, and lists its choices with `/`. A choice is a mark, a word (with a capital
only if it is written with one), or in braces a `Shape` or one of the language's sets of words. A
term follows a space, unless it opens with `+` (attached), `*` (either) or `^` (a new paragraph).
The first term may follow anything. Some term must be all marks: the rule is tried at those.
"""

from collections.abc import Iterator
from enum import IntEnum
from typing import Annotated

import numpy as np
from pydantic import BaseModel, Field

from syntagma.core.arrays import Array, Ints, kernel
from syntagma.core.errors import InvalidArtifactError
from syntagma.numeric.key_table import KeyTable, find_row, key_table
from syntagma.tasks.tokenization.ud.characters import (
    ATTACHED,
    DIGIT,
    LOWER,
    NEW_PARAGRAPH,
    PUNCTUATION,
    SPACED,
    UPPER,
)
from syntagma.tasks.tokenization.ud.columns import Column
from syntagma.tasks.tokenization.ud.decider import ALWAYS, NEVER
from syntagma.tasks.tokenization.ud.keys import string_key
from syntagma.tasks.tokenization.ud.sentence_rules import mostly_opens
from syntagma.text.graphemes import fold


class Shape(IntEnum):
    """Each atom has one. `{capital}` stands for the last three, and `{any}` for all."""

    MARK = 0
    NUMBER = 1
    SMALL = 2
    INITIAL = 3  # one capital letter
    OPENER = 4  # a word whose capital mostly marks the start of a sentence
    NAME = 5  # any other word with a capital


_SHAPES = {
    **{f"{{{shape.name.lower()}}}": [shape] for shape in Shape},
    "{capital}": [Shape.INITIAL, Shape.OPENER, Shape.NAME],
    "{any}": list(Shape),
}
_VERDICTS = {"|": ALWAYS, "~": NEVER}
_SPACED, _ANYWHERE = 1 << SPACED, 1 << ATTACHED | 1 << SPACED | 1 << NEW_PARAGRAPH
_GAPS = {"+": 1 << ATTACHED, "*": 1 << ATTACHED | _SPACED, "^": 1 << NEW_PARAGRAPH}
_MOST_TERMS = 12
_MOST_WORDS = 5000
_FULL_STOP = ord(".")
_END = -1


class SentenceRules(BaseModel):
    rules: list[Annotated[str, Field(max_length=300)]] = Field(max_length=200)
    sets: dict[str, Annotated[str, Field(max_length=10_000)]] = Field(max_length=30)


class Patterns:
    def __init__(self, source: SentenceRules) -> None:
        self._sets = {f"{{{name}}}": words.split() for name, words in source.sets.items()}
        self._terms: dict[str, int] = {}
        # For each rule: its verdict, and then for each term its number, offset and allowed gaps.
        self._rules = np.full((len(source.rules), _MOST_TERMS + 2, 3), _END, np.int32)
        for compiled, rule in zip(self._rules, source.rules, strict=True):
            rows = self._compile(rule)
            compiled[: len(rows)] = rows
        keys = {word: 0 for term in self._terms for word in self._words(term)}
        if len(keys) > _MOST_WORDS:
            raise InvalidArtifactError(f"The sentence rules have over {_MOST_WORDS:,} words.")
        keys = {word: string_key(fold(word)) for word in keys}
        self._table = key_table(np.unique(np.array(list(keys.values()), np.int32)))
        rows_of = {key: row for row, key in enumerate(self._table.keys.tolist())}
        # A column for each shape, and then two for each word: in lower case and with a capital.
        self._accepts = np.zeros((len(self._terms), len(Shape) + 2 * self._table.rows), np.bool_)
        for term, number in self._terms.items():
            for choice in term.split("/"):
                self._accepts[number, _SHAPES.get(choice, [])] = True
            for word in self._words(term):
                column = len(Shape) + 2 * rows_of[keys[word]] + word[0].isupper()
                self._accepts[number, column] = True
        # For each mark, the rules that it anchors, in order.
        self._agenda = np.full((self._table.rows, len(self._rules)), _END, np.int16)
        anchored = self._accepts[self._rules[:, 1, 0], len(Shape) :: 2]
        for agenda, rules in zip(self._agenda, map(np.flatnonzero, anchored.T), strict=True):
            agenda[: len(rules)] = rules

    def apply(self, rows: Ints) -> None:
        """Fill the RULING column of the atoms' rows, and keep abbreviations whole."""
        _apply(rows, self._rules, self._accepts, self._agenda, *self._table)

    def _words(self, term: str) -> Iterator[str]:
        for choice in term.split("/"):
            if choice not in _SHAPES:
                yield from self._sets.get(choice, [choice])

    def _compile(self, rule: str) -> list[tuple[int, int, int]]:
        parts = rule.split()
        places = [place for place, part in enumerate(parts) if part in _VERDICTS]
        if len(places) != 1 or not 0 < places[0] < len(parts) - 1 <= _MOST_TERMS:
            raise _invalid(rule, f"it needs one | or ~ between 2 to {_MOST_TERMS} terms")
        verdict = _VERDICTS[parts.pop(places[0])]
        terms: list[tuple[int, int, int]] = []
        anchors = []
        for offset, part in enumerate(parts, -places[0]):
            has_sign = part[0] in _GAPS and len(part) > 1
            gaps = _GAPS[part[0]] if has_sign else _SPACED if terms else _ANYWHERE
            term = part[has_sign:]
            if gaps == _GAPS["^"] and terms:
                raise _invalid(rule, "only its first term may begin a paragraph")
            for choice in term.split("/"):
                if not (choice in _SHAPES or choice in self._sets or _is_atom(choice)):
                    raise _invalid(rule, f"{choice!r} is no mark, word, shape or set")
            terms.append((self._terms.setdefault(term, len(self._terms)), offset, gaps))
            if not any(map(str.isalnum, term)):
                anchors.append(offset)
        if not anchors:
            raise _invalid(rule, "one of its terms must be all marks")
        anchor = min(anchors, key=lambda offset: abs(offset + 0.5))  # the nearest to the verdict
        # The anchor comes first, and then the terms nearest to it, which reject the most.
        return [(verdict, 0, 0), *sorted(terms, key=lambda term: abs(term[1] - anchor))]


def _is_atom(choice: str) -> bool:
    return len(choice) == 1 or choice.isalpha() or choice.isdigit()


def _invalid(rule: str, reason: str) -> InvalidArtifactError:
    return InvalidArtifactError(f"The sentence rule {rule!r} is not valid: {reason}.")


_SHAPE_COUNT = len(Shape)
_MEMORY = 32


@kernel
def _apply(
    rows: Ints, rules: Ints, accepts: Array, agenda: Ints, keys: Array, buckets: Ints, shift: int
) -> None:
    table = KeyTable(keys, buckets, shift)
    # For the latest atoms that a rule has looked at: the atom, its shape's column and its word's.
    memory = np.full((_MEMORY, 3), -1, np.int32)
    for mark in range(len(rows)):
        if rows[mark, Column.KIND.value] != PUNCTUATION:
            continue
        entry = find_row(table, rows[mark, Column.WORD.value])
        for turn in range(agenda.shape[1] if entry >= 0 else 0):
            rule = agenda[entry, turn]
            if rule == _END:
                break
            atom, term = mark - rules[rule, 1, 1], 1
            while rules[rule, term, 0] != _END:
                other, number = atom + rules[rule, term, 1], rules[rule, term, 0]
                if not (
                    0 <= other < len(rows)
                    and rules[rule, term, 2] >> rows[other, Column.GAP.value] & 1
                ):
                    break
                slot = other & (_MEMORY - 1)
                if memory[slot, 0] != other:
                    memory[slot, 0] = other
                    memory[slot, 1], memory[slot, 2] = _columns(rows, other, table)
                if not (accepts[number, memory[slot, 1]] or accepts[number, memory[slot, 2]]):
                    break
                term += 1
            if rules[rule, term, 0] == _END and not rows[atom, Column.RULING.value]:
                _enact(rows, atom, rules[rule, 0, 0])


@kernel
def _columns(rows: Ints, atom: int, table: KeyTable) -> tuple[int, int]:
    """Those of the atom's shape and of its word. A word that no rule names repeats the shape."""
    kind, entry = rows[atom, Column.KIND.value], find_row(table, rows[atom, Column.WORD.value])
    if kind != UPPER:
        shape = Shape.SMALL.value if kind == LOWER else Shape.NUMBER.value * (kind == DIGIT)
    elif rows[atom, Column.LENGTH.value] == 1:
        shape = Shape.INITIAL.value
    else:
        shape = Shape.OPENER.value if mostly_opens(rows, atom) else Shape.NAME.value
    return shape, shape if entry < 0 else _SHAPE_COUNT + 2 * entry + (kind == UPPER)


@kernel
def _enact(rows: Ints, atom: int, verdict: int) -> None:
    rows[atom, Column.RULING.value] = verdict
    if verdict == ALWAYS:
        rows[atom, Column.VOTE.value] = ALWAYS
    elif (
        rows[atom - 1, Column.FIRST.value] == _FULL_STOP
        and rows[atom - 1, Column.GAP.value] == ATTACHED
        and rows[atom - 2, Column.KIND.value] <= UPPER
        and rows[atom, Column.FIRST.value] != _FULL_STOP
    ):
        rows[atom - 1, Column.VOTE.value] = NEVER
