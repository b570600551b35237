"""Hobbs (1978): a search of phrase-structure trees, outwards from the pronoun."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from syntagma.tasks.constituency.trees import Constituent, category
from syntagma.tasks.coreference.rules.discourse import Discourse
from syntagma.tasks.coreference.rules.phrases import Phrase

_CLAUSES = frozenset({"S", "SINV", "SQ", "SBARQ"})
_NOUN_PHRASE = "NP"
_POSTMODIFIERS = frozenset({"PP", "SBAR", "S", "VP", "RRC"})
_SENTENCES_BACK = 10


@dataclass(eq=False)
class Node:
    label: str
    span: range  # of words, counted through the whole text
    children: list["Node"] = field(default_factory=list)

    @property
    def is_bounding(self) -> bool:
        return self.label == _NOUN_PHRASE or self.label in _CLAUSES


def build_tree(constituents: Sequence[Constituent], span: range, phrases: Sequence[Phrase]) -> Node:
    """Treebanks give "his" no noun phrase, so it gets one. With no parse, every phrase does."""
    nodes = [
        Node(category(label), range(span.start + start, span.start + end))
        for label, start, end in constituents
    ]
    present = {node.span for node in nodes if node.label == _NOUN_PHRASE}
    spans = (range(*own.mention[:2]) for own in phrases if own.pronoun or not constituents)
    nodes += [Node(_NOUN_PHRASE, own) for own in spans if own not in present]
    path = [Node("S", span)]
    for node in sorted(nodes, key=lambda own: (own.span.start, -own.span.stop)):
        while node.span.stop > path[-1].span.stop:
            path.pop()
        if len(path) > 1 or node.span != span or node.label == _NOUN_PHRASE:
            path[-1].children.append(node)
            path.append(node)
    return path[0]


class TreeSearch:
    def __init__(self, discourse: Discourse, trees: Sequence[Node], words: Sequence[str]) -> None:
        self._discourse, self._trees, self._words = discourse, trees, words

    def read(self, sentence: int) -> None:
        for pronoun in self._discourse.pronouns(sentence):
            proposed = self.proposals(pronoun)
            antecedent = next(
                (own for own in proposed if self._discourse.agrees(pronoun, own)), None
            )
            if antecedent:
                self._discourse.link(pronoun, antecedent)

    def proposals(self, pronoun: Phrase) -> Iterator[Phrase]:
        """Noun phrases, in the order in which the search meets them."""
        sentence = pronoun.sentence
        yield from self._within_sentence(pronoun)
        for earlier in reversed(range(max(sentence - _SENTENCES_BACK, 0), sentence)):
            yield from self._phrases(earlier, _breadth_first([self._trees[earlier]]))

    def _within_sentence(self, pronoun: Phrase) -> Iterator[Phrase]:
        word, sentence = pronoun.mention.head, pronoun.sentence
        path = _path_to(self._trees[sentence], word)
        stops = [depth for depth in reversed(range(len(path) - 1)) if path[depth].is_bounding]
        below = len(path) - 1
        for depth in stops:
            node, is_first = path[depth], depth == stops[0]
            barred = list(self._phrases(sentence, [node]))
            if not is_first and self._is_outside_nominal(path[depth + 1]):
                yield from barred
            left = _beside(node, path[depth + 1 : below + 1], word, before=True)
            if is_first and not pronoun.is_reflexive:
                # The nearest noun phrases could only be meant by a reflexive.
                barred += self._phrases(sentence, _outermost(left))
            found = self._phrases(sentence, _breadth_first(left))
            yield from (own for own in found if own not in barred)
            if not is_first and node.label in _CLAUSES:
                right = _beside(node, path[depth + 1 : below + 1], word, before=False)
                yield from self._phrases(sentence, _outermost(right))
            below = depth

    def _is_outside_nominal(self, child: Node) -> bool:
        """In "a driver in his truck", but not in "a driver of his truck", he may be the driver."""
        return child.label in _POSTMODIFIERS and self._words[child.span.start].lower() != "of"

    def _phrases(self, sentence: int, nodes: Iterable[Node]) -> Iterator[Phrase]:
        """For each noun phrase of the tree, the widest phrase whose head is in it."""
        phrases = self._discourse.sentences[sentence]
        for node in nodes:
            if node.label == _NOUN_PHRASE:
                inside = [own for own in phrases if own.mention.head in node.span]
                if tops := [own for own in inside if own.governor not in node.span]:
                    yield max(tops, key=lambda own: own.mention.end - own.mention.start)


def _path_to(root: Node, word: int) -> list[Node]:
    path = [root]
    while child := next((own for own in path[-1].children if word in own.span), None):
        path.append(child)
    return path


def _beside(top: Node, path: Sequence[Node], word: int, *, before: bool) -> list[Node]:
    """The branches on one side of the path, from `top` down to the node that was searched last."""
    return [
        child
        for parent in (top, *path[:-1])
        for child in parent.children
        if word not in child.span and (child.span.start < word) == before
    ]


def _breadth_first(nodes: Iterable[Node], *, stops_at_bounds: bool = False) -> Iterator[Node]:
    queue = deque(nodes)
    while queue:
        yield (node := queue.popleft())
        if not (stops_at_bounds and node.is_bounding):
            queue += node.children


def _outermost(nodes: Iterable[Node]) -> Iterator[Node]:
    """Without descending below a noun phrase or a clause."""
    return _breadth_first(nodes, stops_at_bounds=True)
