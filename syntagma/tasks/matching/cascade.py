"""Runs compiled rules over one sentence, stage by stage."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from heapq import merge
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from syntagma.core.work import checkpoint
from syntagma.tasks.matching.attributes import Sentence
from syntagma.tasks.matching.automaton import Capture, Path
from syntagma.tasks.matching.phrases import Phrases
from syntagma.tasks.matching.rules import Entry, Rules, Source, Spans, Written
from syntagma.tasks.matching.syntax import WordTest

# An arc's group covers a word's phrase, without these relations at its edges.
_NOT_OF_A_PHRASE = frozenset(
    {"punct", "case", "mark", "cc", "appos", "acl", "advcl", "parataxis", "discourse"}
)


class Occurrence(NamedTuple):
    """Words count from 0 in the sentence, and `end` is exclusive."""

    first: int
    end: int
    entry: Entry
    captures: Sequence[Capture] = ()


KnownSpan = tuple[Spans, int, int]

_FIRST = attrgetter("first")


class Cascade:
    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        # A word is tried only on the tests that want one of its values, and on those with none.
        self._by_value = defaultdict[str, dict[str, list[WordTest]]](dict)
        self.unindexed: list[WordTest] = []
        for test in rules.tests:
            listed = (own for own in test.conditions if own.values and not own.negated)
            if (condition := next(listed, None)) is None:
                self.unindexed.append(test)
                continue
            for value in condition.values:
                self._by_value[condition.attribute].setdefault(value, []).append(test)

    def find(self, sentence: Sentence, known: Iterable[KnownSpan]) -> Iterator[Occurrence]:
        """From left to right, so that no two of one label overlap."""
        if self.rules.stages:
            return _longest_of_each_label(sorted(self.run(sentence, known), key=_FIRST))
        # For lists alone a sentence may have any length, so the overlapping ones are not held.
        listed = (_listed(phrases, sentence) for phrases in self.rules.phrases)
        return _longest_of_each_label(merge(*listed, key=_FIRST))

    def run(self, sentence: Sentence, known: Iterable[KnownSpan]) -> list[Occurrence]:
        """All occurrences, of which a list's may overlap. `known` is what the models found."""
        found: list[Occurrence] = []
        edges = self._word_edges(sentence)
        for symbol, first, end in known:
            edges[first].setdefault(symbol, []).append(end)
        for phrases in self.rules.phrases:
            for first, end, owner in phrases.find(sentence):
                if isinstance(owner, Entry):
                    found.append(Occurrence(first, end, owner))
                else:
                    edges[first].setdefault(owner, []).append(end)
        offered = 0
        for stage in self.rules.stages:
            for first, end, label in {(o.first, o.end, o.entry.label) for o in found[offered:]}:
                edges[first].setdefault(Spans(Source.LABEL, label), []).append(end)
            offered = len(found)
            for path in stage.automaton.find(edges):
                captures = sorted([*path.captures, *_across_arcs(sentence, path)], key=_place)
                entry = stage.entries[path.pattern]
                found.append(Occurrence(path.first, path.end, entry, captures))
        return found

    def _word_edges(self, sentence: Sentence) -> list[dict[Hashable, list[int]]]:
        edges: list[dict[Hashable, list[int]]] = []
        columns = [(sentence.column(name), tests) for name, tests in self._by_value.items()]
        for word in range(len(sentence.words)):
            tests = list(self.unindexed)
            for column, by_value in columns:
                for value in column[word]:
                    tests += by_value.get(value, ())
            if tests or self.rules.spellings:
                checkpoint()
            edges.append({test: [word + 1] for test in tests if sentence.passes(test, word)})
            for spelling in self.rules.spellings:
                if ends := list(sentence.ends_of(spelling, word)):
                    edges[word][spelling] = ends
        return edges


def _listed(phrases: Phrases[Entry | Written], sentence: Sentence) -> Iterator[Occurrence]:
    for first, end, owner in phrases.find(sentence):
        if isinstance(owner, Entry):
            yield Occurrence(first, end, owner)


def _longest_of_each_label(ordered: Iterable[Occurrence]) -> Iterator[Occurrence]:
    free_from: dict[str, int] = {}
    for first, rivals in groupby(ordered, _FIRST):
        for own in sorted(rivals, key=lambda rival: (-rival.end, rival.entry.rule)):
            if first >= free_from.get(own.entry.label, 0):
                free_from[own.entry.label] = own.end
                yield own


def _place(capture: Capture) -> tuple[int, int]:
    return capture.first, -capture.end


def _across_arcs(sentence: Sentence, path: Path) -> Iterator[Capture]:
    pending = [(test, word) for test, word in path.steps if isinstance(test, WordTest)]
    for test, word in pending:
        for arc in test.arcs:
            if (other := sentence.across(arc, word)) is not None:
                pending.append((arc.target, other))
                if arc.group:  # a head's phrase would take in the word itself
                    span = (other, other + 1) if arc.to_head else _phrase(sentence, other)
                    yield Capture(arc.group, *span)


def _phrase(sentence: Sentence, head: int) -> tuple[int, int]:
    relations, words = sentence.column("deprel"), [head]
    for word in words:
        words += (
            other
            for other in sentence.dependents[word]
            if _NOT_OF_A_PHRASE.isdisjoint(relations[other])
        )
    return min(words), max(words) + 1
