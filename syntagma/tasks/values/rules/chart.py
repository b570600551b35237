"""A bottom-up chart parser that works from the last token to the first.

A match has at most MAX_TOKENS tokens, and each position gets at most _MAX_STEPS steps, so the time
is linear in the text whatever the rules are.
"""

from collections.abc import Collection, Sequence
from decimal import Decimal
from typing import NamedTuple

from syntagma.core.work import checkpoint
from syntagma.tasks.values.rules.grammar import REPORTED, Grammar, Node, NumeralFormat, Production
from syntagma.tasks.values.rules.matches import (
    Match,
    Mention,
    Phrase,
    frame_of,
    marked_mentions,
    origin_of,
)
from syntagma.tasks.values.rules.numerals import MAX_NUMERAL, marks_of, read_decimal
from syntagma.tasks.values.rules.patterns import MAX_TOKENS
from syntagma.tasks.values.rules.tokens import BREAK, Tokens
from syntagma.text.word_cache import WordCache

_MAX_STEPS = 2000
_MAX_READINGS = 50  # of one class at one position; each new one is compared with all the others
_CACHED_WORDS = 20_000
_CACHED_NUMERALS = 2000
_TOKEN = Phrase(1, {})
_WORD_CLASSES = frozenset({"<word>", "<plural>", "<capitalised>", "<capitals>"})

_Phrases = dict[str, tuple[Phrase, ...]]  # that start at one position, by symbol
_Step = tuple[Node, tuple[Phrase, ...], int]  # a place in the trie, the parts so far, their length


class _Cell(NamedTuple):
    """All that a token gives by itself."""

    phrases: _Phrases
    matches: list[Match]
    steps: list[_Step]  # that wait for the next token
    expects: frozenset[str]
    is_cut: bool
    # What must come third, if the second token is a word that no pattern names. With None, any
    # token might. This spares most of the work on phrases such as "the kite".
    expects_third: frozenset[str] | None


class Parse(NamedTuple):
    matches: list[tuple[int, Match]]  # each with the index of its first token
    is_cut: bool  # some position ran out of steps


class ChartParser:
    def __init__(self, grammar: Grammar, traits: Collection[str]) -> None:
        self._grammar = grammar
        self._starts = grammar.root.spaced
        self._decimal_comma = "decimal_comma" in traits
        self._formats: dict[str, list[NumeralFormat]] = {}
        for own in grammar.formats:
            self._formats.setdefault(own.shape.marks, []).append(own)
        self._plain_cells: dict[tuple[str, ...], _Cell] = {}
        self._words = WordCache(self._word_cell, _CACHED_WORDS)
        self._numerals = WordCache(self._new_cell, _CACHED_NUMERALS)

    def parse(self, tokens: Tokens, first: int = 0, end: int | None = None) -> Parse:
        """The matches that start from token `first` up to `end`."""
        end = len(tokens.words) if end is None else end
        words, numerals, known = self._words, self._numerals, self._words.get
        cells = [
            known(word) or (numerals if word[-1].isdecimal() else words)[word]
            for word in tokens.words[first : end + MAX_TOKENS]
        ]
        chart = [cell.phrases for cell in cells] + [{}, {}]
        found: list[tuple[int, Match]] = []
        is_cut = False
        for index in range(len(cells) - 1, -1, -1):
            phrases, matches, steps, expects, is_cell_cut, third = cells[index]
            following = chart[index + 1]
            if not expects.isdisjoint(following) and (
                third is None
                or not following.keys() <= _WORD_CLASSES
                or not third.isdisjoint(chart[index + 2])
            ):
                checkpoint()
                chart[index], matches = dict(phrases), list(matches)
                grower = _Grower(self._starts, chart[index], matches)
                is_cut |= not grower.extend(list(steps), chart, index, tokens, first)
            if matches and first + index < end:
                found += ((first + index, match) for match in matches)
            if is_cell_cut:
                is_cut = True
        return Parse(found, is_cut)

    def readings(self, token: str) -> list[tuple[str, Phrase]]:
        """The symbols that a token has before any rule applies."""
        found = [(symbol, _TOKEN) for symbol in self._literals(token) + _word_classes(token)]
        if not token[-1].isdecimal():
            return found
        found.append(("<digits>", _TOKEN))
        if len(token) > MAX_NUMERAL:
            return found
        if read := read_decimal(token, decimal_comma=self._decimal_comma):
            found.append((read[0], Phrase(1, {"amount": read[1]})))
            if token.isdecimal():
                found.append(("<integer>", Phrase(1, {"amount": Decimal(token)})))
        shaped: dict[str, Phrase] = {}
        for name, symbol, shape, constants in self._formats.get(marks_of(token), ()):
            if symbol not in shaped and (frame := shape.read(token)) is not None:
                shaped[symbol] = Phrase(1, frame | constants, name)
        return [*found, *shaped.items()]

    def _literals(self, token: str) -> tuple[str, ...]:
        """A pattern's word with a capital matches only itself. Any other matches in any case."""
        forms = dict.fromkeys((token, token.lower()))
        return tuple(form for form in forms if form in self._grammar.literals)

    def _word_cell(self, word: str) -> _Cell:
        if self._literals(word):
            return self._new_cell(word)
        classes = _word_classes(word)
        if classes not in self._plain_cells:
            self._plain_cells[classes] = self._new_cell(word)
        return self._plain_cells[classes]

    def _new_cell(self, token: str) -> _Cell:
        grower = _Grower(self._starts, {}, [])
        for symbol, phrase in self.readings(token):
            grower.add(symbol, phrase)
        steps: list[_Step] = []
        is_whole = grower.settle(steps)
        expects = frozenset().union(*(node.expects for node, _, _ in steps))
        third = _expected_third(steps)
        return _Cell(grower.phrases, grower.matches, steps, expects, not is_whole, third)


class _Grower:
    """Finds the phrases and matches that start at one position."""

    __slots__ = ("_arrived", "_starts", "_steps_left", "matches", "phrases")

    def __init__(self, starts: dict[str, Node], phrases: _Phrases, matches: list[Match]) -> None:
        self.phrases, self.matches = phrases, matches
        self._starts = starts
        self._arrived: list[_Step] = []
        self._steps_left = _MAX_STEPS

    def add(self, symbol: str, phrase: Phrase) -> None:
        known = self.phrases.get(symbol, ())
        for other in known:
            if other.length == phrase.length and other.frame == phrase.frame:
                return
        if len(known) >= _MAX_READINGS:
            self._steps_left = -1
            return
        self.phrases[symbol] = (*known, phrase)
        if node := self._starts.get(symbol):
            self._arrived.append((node, (phrase,), phrase.length))

    def extend(
        self,
        waiting: list[_Step],
        chart: Sequence[_Phrases],
        index: int,
        tokens: Tokens,
        first: int,
    ) -> bool:
        """Carry each waiting step over the phrases that follow it. False if the steps ran out."""
        arrived = self._arrived
        for node, parts, length in waiting:  # which grows meanwhile
            following = chart[index + length]
            if node.expects.isdisjoint(following):
                continue
            is_joined = node.joined and tokens.is_joined(first + index + length)
            for children in (node.spaced, node.joined) if is_joined else (node.spaced,):
                for symbol in following:
                    if symbol in children:
                        child = children[symbol]
                        for part in following[symbol]:
                            end = length + part.length
                            # Most steps lead nowhere, and it is cheaper to see that now.
                            if end <= MAX_TOKENS and (
                                child.complete or not child.expects.isdisjoint(chart[index + end])
                            ):
                                arrived.append((child, (*parts, part), end))
            if arrived and not self.settle(waiting):
                return False
        return True

    def settle(self, waiting: list[_Step]) -> bool:
        """Apply the rules that the latest steps completed. False if the steps ran out."""
        for step in self._arrived:  # which grows meanwhile
            node, parts, length = step
            self._steps_left -= 1 + len(node.complete)
            if self._steps_left < 0:
                return False
            if node.expects:
                waiting.append(step)
            for production in node.complete:
                self._complete(production, parts, length)
        self._arrived.clear()
        return self._steps_left >= 0

    def _complete(self, production: Production, parts: tuple[Phrase, ...], length: int) -> None:
        if production.expansion.marks:
            if mentions := marked_mentions(production, parts):
                self.matches.append(
                    Match(length, mentions, *origin_of(production, parts), production)
                )
        elif (frame := frame_of(production, parts)) is not None:
            origin = origin_of(production, parts)
            self.add(production.symbol, Phrase(length, frame, *origin))
            if production.rule.kind in REPORTED:
                self.matches.append(
                    Match(length, (Mention(0, length, frame),), *origin, production)
                )


def _expected_third(steps: list[_Step]) -> frozenset[str] | None:
    seconds = [
        children[symbol]
        for node, _, _ in steps
        for symbol in node.expects & _WORD_CLASSES
        for children in (node.spaced, node.joined)
        if symbol in children
    ]
    if any(node.complete for node in seconds):
        return None
    return frozenset().union(*(node.expects for node in seconds))


def _word_classes(token: str) -> tuple[str, ...]:
    if token == BREAK:
        return ("<break>",)
    if not token.isalpha():
        return ()
    if token.isupper():
        return ("<word>", "<capitals>")
    if token[0].isupper():
        return ("<word>", "<capitalised>")
    is_plural = len(token) > 3 and token[-1] == "s" and token[-2] not in "sui"
    return ("<word>", "<plural>") if is_plural else ("<word>",)
