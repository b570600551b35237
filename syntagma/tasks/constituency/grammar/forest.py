"""Counts, sums and ranks the trees of a packed forest without listing them."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import count

from syntagma.core.errors import InvalidInputError
from syntagma.numeric.derivations import Edge, Node, best_derivations
from syntagma.tasks.constituency.grammar.earley import Chart
from syntagma.tasks.constituency.trees import Steps

_MAX_COUNT_BITS = 10_000
_STEPS_AN_EDGE = 5  # what the forest's passes cost, in the chart's steps


class Forest:
    """With a `cycle` of symbols there are endless trees, and only acyclic ones are ranked."""

    def __init__(self, chart: Chart, root: Node) -> None:
        self._root = root
        self._edges: dict[Node, list[Edge]] = {}
        children: dict[Node, list[Node]] = {}
        pending = [root]
        while pending:
            if (node := pending.pop()) not in self._edges:
                self._edges[node] = edges = chart.edges(node)
                chart.spend(_STEPS_AN_EDGE * (len(edges) + 1))
                children[node] = [child for edge in edges for child in _children(edge)]
                pending += children[node]
        self.cycle: list[str] = []
        try:
            self._order = list(TopologicalSorter(children).static_order())
        except CycleError as error:
            symbols = [what for what, _, _ in error.args[1][:0:-1] if isinstance(what, str)]
            self.cycle = [*symbols, symbols[0]]
            self._order = list(self._best_first())

    def totals(self) -> tuple[int, float]:
        """How many trees there are, and the log10 of their summed weights. Needs no cycle."""
        counts: dict[Node, int] = {}
        sums: dict[Node, float] = {}
        for node in self._order:
            edges = self._edges[node]
            counts[node] = sum(math.prod(counts[c] for c in _children(edge)) for edge in edges)
            if counts[node].bit_length() > _MAX_COUNT_BITS:
                raise InvalidInputError(
                    f"A sentence has more than 2^{_MAX_COUNT_BITS} parses. Split it, or make the "
                    "grammar less ambiguous.",
                    code="work_limit",
                )
            scores = [_score(edge, sums) for edge in edges]
            best = max(scores)
            sums[node] = best + math.log10(sum(10 ** (score - best) for score in scores))
        return counts[self._root], sums[self._root]

    def trees(self) -> Iterator[tuple[float, Steps]]:
        """Best first, each with its log10 weight."""
        best: dict[Node, float] = {}
        ranked: dict[Node, list[Edge]] = {}
        for node in self._order:
            edges = self._edges[node]
            if self.cycle:
                edges = [edge for edge in edges if all(c in best for c in _children(edge))]
            scored = [(_score(edge, best), edge[1]) for edge in edges]
            ranked[node] = sorted(scored, key=lambda edge: -edge[0])
            best[node] = ranked[node][0][0]
        return best_derivations(self._root, ranked.__getitem__)

    def _best_first(self) -> Iterator[Node]:
        """Knuth's (1977) order, in which each node follows the parts of its best derivation."""
        tie = count()
        users = defaultdict(list)
        queue = []
        for node, edges in self._edges.items():
            for edge in edges:
                for child in _children(edge):
                    users[child].append((node, edge))
                if not _children(edge):
                    queue.append((-edge[0], next(tie), node))
        heapq.heapify(queue)
        best: dict[Node, float] = {}
        while queue:
            cost, _, node = heapq.heappop(queue)
            if node not in best:
                best[node] = -cost
                yield node
                for parent, edge in users[node]:
                    if all(child in best for child in _children(edge)):
                        heapq.heappush(queue, (-_score(edge, best), next(tie), parent))


def _children(edge: Edge) -> list[Node]:
    return [part for part in edge[1] if type(part) is tuple]


def _score(edge: Edge, scores: dict[Node, float]) -> float:
    return edge[0] + sum([scores[part] for part in edge[1] if type(part) is tuple])
