"""Runs compiled rules over one sentence, stage by stage."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

from syntagma.core.work import checkpoint
from syntagma.tasks.matching.attributes import Sentence
from syntagma.tasks.matching.automaton import Capture, Path
from syntagma.tasks.matching.rules import Entry, Rules, Source, Spans
from syntagma.tasks.matching.syntax import WordTest

# An arc's group covers a word's phrase, without these relations at its edges.
_NOT_OF_A_PHRASE = frozenset(
    {"punct", "case", "mark", "cc", "appos", "acl", "advcl", "parataxis", "discourse"}
)


class Occurrence(NamedTuple):
    """Words count from 0 in the sentence, and `end` is exclusive."""

    first: int
    end: int
    label: str
    id: str | None = None
    captures: Sequence[Capture] = ()


KnownSpan = tuple[Spans, int, int]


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

    def run(self, sentence: Sentence, known: Iterable[KnownSpan]) -> list[Occurrence]:
        """All occurrences, of which a list's may overlap. `known` is what the models found."""
        found: list[Occurrence] = []
        edges = self._word_edges(sentence)
        for symbol, first, end in known:
            edges[first].setdefault(symbol, []).append(end)
        for phrases in self.rules.phrases:
            for first, end, owner in phrases.find(sentence):
                if isinstance(owner, Entry):
                    found.append(Occurrence(first, end, owner.label, owner.id))
                else:
                    edges[first].setdefault(owner, []).append(end)
        offered = 0
        for stage in self.rules.stages:
            for first, end, label in {own[:3] for own in found[offered:]}:
                edges[first].setdefault(Spans(Source.LABEL, label), []).append(end)
            offered = len(found)
            for label, path in stage.automaton.find(edges) if stage.ids else ():
                captures = sorted([*path.captures, *_across_arcs(sentence, path)], key=_place)
                found.append(
                    Occurrence(path.first, path.end, label, stage.ids[path.pattern], captures)
                )
        return found

    def _word_edges(self, sentence: Sentence) -> list[dict[Hashable, list[int]]]:
        edges: list[dict[Hashable, list[int]]] = []
        columns = [(sentence.column(name), tests) for name, tests in self._by_value.items()]
        for word in range(len(sentence.words)):
            tests = list(self.unindexed)
            for column, by_value in columns:
                for value in column[word]:
                    tests += by_value.get(value, ())
            if tests:
                checkpoint()
            edges.append({test: [word + 1] for test in tests if sentence.passes(test, word)})
        return edges


def longest_of_each_label(found: Iterable[Occurrence]) -> Iterator[Occurrence]:
    """From left to right, so that no two of one label overlap."""
    free_from: dict[str, int] = {}
    for own in sorted(found, key=lambda own: (own.first, -own.end)):
        if own.first >= free_from.get(own.label, 0):
            free_from[own.label] = own.end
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
