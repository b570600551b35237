"""The k best derivations of any chart, one after another (after Lawler 1972)."""

import heapq
from collections.abc import Callable, Iterator, Sequence
from itertools import count
from typing import Any

from syntagma.core.errors import InvalidInputError
from syntagma.core.work import checkpoint

Node = tuple[Any, ...]
Edge = tuple[float, Sequence[Any]]
"""One way to build a node: its best log score, and its parts. A part that is a tuple is a node."""

MAX_STEPS = 200_000  # in one derivation: empty rules can make a tree exponentially large

_Linked = tuple[Any, Any] | None


def best_derivations(
    root: Node, edges: Callable[[Node], Sequence[Edge]]
) -> Iterator[tuple[float, list[Any]]]:
    """Yield each derivation's score and its parts that are not nodes, best first.

    `edges` lists a node's edges, best first. Every derivation follows best edges except at a few
    turns, so finishing one queues all those that differ from it by one later turn.
    """
    order = count()
    queue: list[tuple[float, int, _Linked, _Linked, int]] = [
        (-edges(root)[0][0], next(order), None, (root, None), 0)
    ]
    while queue:
        checkpoint()
        cost, _, done, pending, rank = heapq.heappop(queue)
        for _ in range(MAX_STEPS):
            if pending is None:
                break
            part, rest = pending
            if not isinstance(part, tuple):
                done, pending = (part, done), rest
                continue
            options = edges(part)
            if rank + 1 < len(options):
                loss = options[rank][0] - options[rank + 1][0]
                heapq.heappush(queue, (cost + loss, next(order), done, pending, rank + 1))
            for child in reversed(options[rank][1]):
                rest = (child, rest)
            pending, rank = rest, 0
        else:
            raise InvalidInputError(
                f"A parse takes more than {MAX_STEPS:,} steps to write out. Check the grammar for "
                "empty rules that nest.",
                code="work_limit",
            )
        yield -cost, _unlinked(done)


def _unlinked(linked: _Linked) -> list[Any]:
    parts = []
    while linked is not None:
        part, linked = linked
        parts.append(part)
    return parts[::-1]
