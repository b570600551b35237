"""The scoring structure that every algorithm shares: a back-off model in flat, sorted arrays.

Nodes are n-grams, numbered by order and then alphabetically by id, so that the children of a node
are adjacent. A node's key is not its last word but the rank of its suffix among that suffix's own
siblings (after Pibiri and Venturini 2017). Such keys are small and compress well, and scoring has
always just found that suffix.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from syntagma.core.arrays import Array, Floats, Ints, kernel
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError, TooLargeError
from syntagma.tasks.lm.counting import Level
from syntagma.tasks.lm.vocabulary import START
from syntagma.tasks.lm.weights import Weights

_MAX_NODES = 2**31 - 1
_LANES = 256


class LogEstimate(NamedTuple):
    """One order of a back-off model, in log10."""

    probabilities: Floats  # [n-grams]
    backoffs: Floats  # [contexts]


def trie_arrays(
    levels: Sequence[Level], estimates: Iterable[LogEstimate], bits: int | None = None
) -> dict[str, Array]:
    """Lay out a model, for an artifact. With `bits`, values above the unigrams are quantised."""
    starts = [0, *accumulate(map(len, levels))]
    if starts[-1] > _MAX_NODES:
        raise TooLargeError(f"A model holds at most {_MAX_NODES:,} n-grams. Lower its order.")
    probabilities = np.empty(starts[-1], np.float32)
    backoffs = np.empty(starts[-2], np.float32)
    for depth, estimate in enumerate(estimates):
        probabilities[starts[depth] : starts[depth + 1]] = estimate.probabilities
        if depth:
            backoffs[starts[depth - 1] : starts[depth]] = estimate.backoffs

    keys = np.empty(starts[-1], np.int32)
    children = np.full(starts[-2] + 1, starts[-1], np.int32)
    ranks = levels[0].suffixes
    for depth, level in enumerate(levels):
        keys[starts[depth] : starts[depth + 1]] = ranks[level.suffixes]
        if depth:
            sizes = np.bincount(level.prefixes, minlength=level.contexts).astype(np.int32)
            firsts = np.cumsum(sizes, dtype=np.int32) - sizes
            children[starts[depth - 1] : starts[depth]] = starts[depth] + firsts
            ranks = np.arange(len(level), dtype=np.int32) - firsts[level.prefixes]
    return {
        "level_starts": np.array(starts, np.int64),
        "keys": keys,
        "children": children,
        **Weights.of(probabilities, starts, bits).arrays("probabilities"),
        **Weights.of(backoffs, starts[:-1], bits).arrays("backoffs"),
    }


class Trie:
    def __init__(self, artifact: Artifact, words: int, order: int) -> None:
        self.order = order
        starts = artifact.array("level_starts", np.int64, (order + 1,), within=range(_MAX_NODES))
        self.starts: list[int] = starts.tolist()
        inner, nodes = self.starts[-2:]
        self._keys = artifact.array("keys", np.int32, (nodes,), within=range(words))
        self._children = artifact.array("children", np.int32, (inner + 1,))
        # These keep the children of every order inside the next order.
        if (
            self.starts[:2] != [0, words]
            or not _ascends(starts)
            or not _ascends(self._children)
            or self._children[starts[:-1]].tolist() != self.starts[1:]
        ):
            raise InvalidArtifactError("The model's n-grams do not form a trie.")
        self.probabilities = Weights.load(artifact, "probabilities", self.starts)
        self.backoffs = Weights.load(artifact, "backoffs", self.starts[:-1])

    @property
    def sizes(self) -> list[int]:
        """How many n-grams each order has."""
        return [end - first for first, end in pairwise(self.starts)]

    def score(self, tokens: Ints, start_marker: bool = True) -> tuple[Floats, Ints]:
        """Each token's log10 probability (0 for START), and the order of its matching n-gram."""
        arrays = (self._children, self._keys, *self.probabilities, *self.backoffs)
        return _score(tokens, start_marker, self.order, *arrays)

    def distribution(self, history: Sequence[int], unseen_backoff: float = 0.0) -> Floats:
        """The log10 probability of every word after `history`."""
        scores = self.probabilities.between(0, 0, self.starts[1])
        words: Ints = self._keys[: self.starts[1]]
        for depth, context in enumerate(self._contexts(history), 1):
            scores += self.backoffs.between(depth - 1, context, context + 1)
            first, end = self._children[context : context + 2].tolist()
            words = _follow(words, self._keys[first:end])
            scores[words] = self.probabilities.between(depth, first, end) - depth * unseen_backoff
        return scores + min(len(history), self.order - 1) * unseen_backoff

    def links(self) -> Iterator[tuple[Ints, Ints]]:
        """For each order above unigrams: each n-gram's prefix in the order below, and last word."""
        words: Ints = self._keys[: self.starts[1]]
        siblings = np.zeros(len(words), np.int32)  # where the children of a node's suffix begin
        for depth in range(1, self.order):
            firsts = self._children[self.starts[depth - 1] : self.starts[depth] + 1]
            prefixes = np.repeat(np.arange(len(words), dtype=np.int32), np.diff(firsts))
            suffixes = siblings[prefixes] + self._keys[self.starts[depth] : self.starts[depth + 1]]
            words = _follow(words, suffixes)
            siblings = firsts[suffixes] - self.starts[depth]
            yield prefixes, words

    def _contexts(self, history: Sequence[int]) -> list[int]:
        """The nodes of the history's last word, its last two words, and so on while they exist."""
        nodes: list[int] = []
        for word in history[max(len(history) - self.order + 1, 0) :]:
            longer, key = [word], word
            for context in nodes:
                first, end = self._children[context : context + 2].tolist()
                rank = int(np.searchsorted(self._keys[first:end], np.int32(key)))
                if first + rank == end or self._keys[first + rank] != key:
                    break
                longer.append(first + rank)
                key = rank
            nodes = longer
        return nodes


def _ascends(values: Ints) -> bool:
    return bool((values[1:] >= values[:-1]).all())


def _follow(words: Ints, suffixes: Ints) -> Ints:
    # Scoring only compares keys, so they are checked here, where they first serve as indexes.
    if len(suffixes) and suffixes.max() >= len(words):
        raise InvalidArtifactError("The model holds an n-gram without its suffix.")
    return words[suffixes]


@kernel
def _score(
    tokens: Ints,
    start_marker: bool,
    order: int,
    children: Ints,
    keys: Ints,
    exact: Floats,
    codes: Array,
    codebooks: Floats,
    backoff_exact: Floats,
    backoff_codes: Array,
    backoff_codebooks: Floats,
) -> tuple[Floats, Ints]:
    """Match all positions an order at a time, so that their cache misses overlap."""
    scores = np.zeros(len(tokens), np.float64)
    matched = np.zeros(len(tokens) + 1, np.int8)  # 0 at each START, and after the last token
    ranks = np.empty(len(tokens) + 1, np.int32)  # of the longest n-gram that ends at a position
    # Lists: the positions where an n-gram of the present order ends, and its node.
    lists = np.empty((5, len(tokens)), np.uint32)
    ends, nodes, firsts, sizes, wanted = lists[0], lists[1], lists[2], lists[3], lists[4]
    values, is_hit = np.empty(len(tokens), np.float32), np.empty(len(tokens), np.bool_)
    found = 0
    for at, word in enumerate(tokens):
        ends[found], nodes[found], ranks[at] = at, word, word
        found += word != START or start_marker
        if word != START:
            scores[at], matched[at] = exact[word], 1

    # Loops that read the model are kept apart from those that shorten the lists: a load cannot
    # pass a store whose address waits on a cache miss.
    for depth in range(1, order):
        _look_up(nodes[:found], backoff_exact, backoff_codes, backoff_codebooks[depth - 1], values)
        for item in range(found):
            can_grow = matched[ends[item] + 1] == depth  # only if its suffix was found
            node = nodes[item] * can_grow
            firsts[item], sizes[item] = children[node], children[node + can_grow] - children[node]
        asked = 0
        for item in range(found):
            at, size = ends[item] + 1, sizes[item]
            if matched[at]:
                scores[at] += values[item]
                ends[asked], wanted[asked] = at, ranks[at]
                firsts[asked], sizes[asked] = firsts[item], size
                asked += size > 0
        _search(keys, wanted[:asked], firsts, sizes, nodes)
        for item in range(asked):
            is_hit[item] = keys[nodes[item]] == wanted[item]
        found = 0
        for item in range(asked):
            at, node = ends[item], nodes[item]
            ends[found], nodes[found], ranks[at] = at, node, node - firsts[item]
            found += is_hit[item]
        _look_up(nodes[:found], exact, codes, codebooks[depth], values)
        for item in range(found):
            scores[ends[item]], matched[ends[item]] = values[item], depth + 1
    return scores, matched[:-1]


@kernel
def _look_up(nodes: Ints, exact: Floats, codes: Array, codebook: Floats, values: Floats) -> None:
    for item, node in enumerate(nodes):
        values[item] = exact[node] if node < len(exact) else codebook[codes[node - len(exact)]]


@kernel
def _search(keys: Ints, wanted: Ints, firsts: Ints, sizes: Ints, nodes: Ints) -> None:
    """Set `nodes` to where each key is, if its range holds it.

    Many binary searches advance in turn, without branches, so none waits for another's memory.
    """
    running = np.empty(_LANES, np.uint32)
    for block in range(0, len(wanted), _LANES):
        count = 0
        for lane in range(block, min(block + _LANES, len(wanted))):
            # Keys ascend from 0 or more, so key k is among the first k + 1.
            size = min(sizes[lane], wanted[lane] + 1)
            nodes[lane], sizes[lane], running[count] = firsts[lane], size, lane
            count += size > 1
        while count:
            for at in running[:count]:
                node, half = nodes[at], sizes[at] >> 1
                is_beyond = (keys[node + half] - np.int64(wanted[at]) - 1) >> 63  # all ones, or 0
                nodes[at], sizes[at] = node + (half & is_beyond), sizes[at] - half
            searches, count = count, 0
            for at in running[:searches]:
                running[count] = at
                count += sizes[at] > 1
