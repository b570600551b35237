"""Reads events, their times and some of their order from dependency trees, by rule.

Only clear cases are labelled. Every other word that could be an event is left unsure.
"""

from collections.abc import Callable, Container, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from syntagma.core.corpus import TreebankSentence, Word
from syntagma.core.span_rows import SpanRow
from syntagma.tasks.events.rows import EventOrderRow, EventRow, EventTextRow
from syntagma.tasks.values.extractor import TIME_TYPES, ValueExtractor

_COURTESIES = {"thank", "let", "please"}
_STATIVE = {"be", "have", "include", "base", "locate", "know", "mean", "like", "attach", "regard"}
_CLAUSES = {"root", "conj", "parataxis", "ccomp", "xcomp", "advcl", "acl", "csubj"}
_FIRST_MARKS, _SECOND_MARKS = {"after", "once"}, {"before", "until"}
_SEQUELS = {"then", "later", "afterwards", "afterward", "subsequently", "eventually", "finally"}


class _Node(NamedTuple):
    word: Word
    start: int
    end: int
    head: int | None  # an index into the passage's nodes
    sentence: int

    @property
    def relation(self) -> str:
        return self.word.deprel.partition(":")[0]


def tree_row(
    sentences: Sequence[TreebankSentence],
    values: ValueExtractor,
    is_eventive: Callable[[str], bool],
    known_events: Container[str],
) -> EventTextRow | None:
    """None if the words are not in the text. A time makes an event of a verb or a known word."""
    text = " ".join(sentence.text for sentence in sentences)
    nodes: list[_Node] = []
    for number, sentence in enumerate(sentences):
        first = len(nodes)
        for word in sentence.words:
            done = nodes[-1].end if nodes else 0
            start = text.find(word.form, done)
            if start < 0 or text[done:start].strip():
                return None
            head = first + word.head - 1 if word.head else None
            nodes.append(_Node(word, start, start + len(word.form), head, number))
    passage = _Passage(nodes, is_eventive)
    found = (own for own in values.find(text) if own.type in TIME_TYPES)
    times = {
        at: own
        for own in found
        for at in passage.timed_by(own.start, own.end)
        if nodes[at].word.upos == "VERB" or nodes[at].word.form.lower() in known_events
    }
    events = [at for at in range(len(nodes)) if at in times or passage.is_clear_event(at)]
    numbers = {at: number for number, at in enumerate(events)}
    return EventTextRow(
        text=text,
        events=tuple(
            EventRow(
                start=nodes[at].start,
                end=nodes[at].end,
                time=SpanRow(start=times[at].start, end=times[at].end) if at in times else None,
            )
            for at in events
        ),
        order=tuple(
            EventOrderRow(before=numbers[before], after=numbers[after])
            for before, after in passage.order(events)
        ),
        unsure=tuple(
            SpanRow(start=node.start, end=node.end)
            for at, node in enumerate(nodes)
            if at not in numbers and passage.could_be_event(at)
        ),
    )


class _Passage:
    def __init__(self, nodes: Sequence[_Node], is_eventive: Callable[[str], bool]) -> None:
        self._nodes, self._is_eventive = nodes, is_eventive
        self._children: list[list[int]] = [[] for _ in nodes]
        for at, node in enumerate(nodes):
            if node.head is not None:
                self._children[node.head].append(at)

    def could_be_event(self, at: int) -> bool:
        word = self._nodes[at].word
        if word.lemma in _COURTESIES or word.lemma == "thanks":
            return False
        if word.upos == "NOUN":
            return self._is_eventive(word.form)
        return word.upos == "VERB" or (word.upos == "ADJ" and bool(self._lemmas(at, "cop")))

    def is_clear_event(self, at: int) -> bool:
        """The simple present is often a habit or a state, which TimeML marks only sometimes."""
        node = self._nodes[at]
        is_going_to = node.word.lemma == "go" and bool(self._lemmas(at, "xcomp"))
        return (
            node.word.upos == "VERB"
            and node.relation in _CLAUSES
            and node.word.xpos not in ("VBP", "VBZ")
            and node.word.lemma not in _COURTESIES | _STATIVE
            and not is_going_to
        )

    def timed_by(self, start: int, end: int) -> Iterator[int]:
        """The word that the time modifies, or the subject of "is on Friday"."""
        nodes = self._nodes
        inside = [at for at, node in enumerate(nodes) if node.start < end and start < node.end]
        for at in inside:
            node = nodes[at]
            if node.head in inside or self._lemmas(at, "case") & {"before", "after"}:
                continue
            if self._lemmas(at, "cop"):
                hosts = [own for own in self._children[at] if nodes[own].relation == "nsubj"]
            elif node.head is not None and node.relation in ("obl", "advmod", "nmod", "compound"):
                hosts = [node.head, *self._sharing(node.head, at)]
            else:
                continue
            yield from (own for own in hosts if self.could_be_event(own) and own not in inside)

    def order(self, events: Sequence[int]) -> Iterator[tuple[int, int]]:
        for one, other in combinations(events, 2):
            if self._nodes[other].sentence - self._nodes[one].sentence <= 1:
                if self._precedes(one, other):
                    yield one, other
                elif self._precedes(other, one):
                    yield other, one

    def _precedes(self, one: int, other: int) -> bool:
        first, second = self._nodes[one], self._nodes[other]
        if first.head == other and self._lemmas(one, "mark") & _FIRST_MARKS:
            return True
        if second.head == one and self._lemmas(other, "mark") & _SECOND_MARKS:
            return True
        tenses = self._tense(one), self._tense(other)
        if tenses in (("past", "future"), ("perfect", "future"), ("pluperfect", "future")):
            return True
        if tenses == ("pluperfect", "past"):
            return first.sentence == second.sentence
        is_sequel = bool(self._lemmas(other, "advmod") & _SEQUELS)
        if second.head == one and second.relation == "conj":
            shares_subject = not self._lemmas(other, "nsubj") and "or" not in self._lemmas(
                other, "cc"
            )
            return is_sequel or (shares_subject and tenses == ("past", "past"))
        are_roots = first.head is None and second.head is None
        return is_sequel and are_roots and one < other and tenses[0] == tenses[1]

    def _tense(self, at: int) -> str | None:
        nodes, word = self._nodes, self._nodes[at].word
        helpers = [nodes[own].word for own in self._children[at] if nodes[own].relation == "aux"]
        finite = next(iter(helpers), word)
        if self._lemmas(at, "advmod") & {"not", "never"} or self._lemmas(at, "mark") & {"if"}:
            return None
        if finite.lemma in ("will", "shall") or "please" in self._lemmas(at, "discourse"):
            return "future"
        if helpers and finite.lemma == "have" and finite.xpos in ("VBD", "VBP", "VBZ"):
            return "pluperfect" if finite.xpos == "VBD" else "perfect"
        return "past" if finite.xpos == "VBD" else None

    def _sharing(self, head: int, time: int) -> list[int]:
        """In "On Monday we packed and left", both happen on Monday."""
        return [
            own
            for own in self._children[head]
            if time < head
            and self._nodes[own].relation == "conj"
            and not self._lemmas(own, "nsubj") | self._lemmas(own, "aux") | self._lemmas(own, "obl")
        ]

    def _lemmas(self, at: int, relation: str) -> set[str]:
        children = (self._nodes[own] for own in self._children[at])
        return {child.word.lemma.lower() for child in children if child.relation == relation}
