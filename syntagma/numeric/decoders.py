"""The best tree under arc scores.

`scores` is [words, words + 1]: `scores[d, h]` is the score of head `h` for word `d + 1`, where
head 0 is the root. The result is each word's head. Exactly one word is attached to the root, and
the result is a tree whatever the scores are.
"""

from enum import StrEnum

import numpy as np

from syntagma.core.arrays import Floats, Ints, kernel


class Decoder(StrEnum):
    CHU_LIU_EDMONDS = "chu_liu_edmonds"
    EISNER = "eisner"


def decode(scores: Floats, decoder: Decoder = Decoder.CHU_LIU_EDMONDS) -> Ints:
    if scores.ndim != 2 or scores.shape[1] != len(scores) + 1 or not len(scores):
        raise ValueError(f"Scores have shape {scores.shape}, not [words, words + 1].")
    return _eisner(scores) if decoder == Decoder.EISNER else _chu_liu_edmonds(scores)


@kernel
def _chu_liu_edmonds(scores: Floats) -> Ints:
    """Any tree, in O(n²): Chu and Liu 1965 and Edmonds 1967, in the dense form of Tarjan 1977.

    Follows best heads from the first word, and contracts each cycle into a new node. The root is
    offered only once one node holds every word, so it gets one child (Gabow and Tarjan 1984).
    """
    words = len(scores)
    gain = np.empty((2 * words, words + 1), np.float64)  # [node, head]: of the best arc into it
    entry = np.empty((2 * words, words + 1), np.int32)  # [node, head]: the word that arc enters
    for word in range(words):
        for head in range(words + 1):
            gain[word, head], entry[word, head] = scores[word, head], word
    node_of = np.arange(words)
    chosen = np.zeros(2 * words, np.int64)  # the best head outside each node
    cycle_of = np.full(2 * words, -1)
    path = np.zeros(words, np.int64)
    depth, nodes = 1, words
    while True:
        node = path[depth - 1]
        chosen[node] = _best_outside(gain[node], node_of, node)
        if chosen[node] == 0:
            return _expand(chosen, entry, cycle_of[:nodes], words)
        following = node_of[chosen[node] - 1]
        if following < words and chosen[following] == 0:
            path[depth] = following
            depth += 1
            continue
        member, is_first = -1, True
        while member != following:
            depth -= 1
            member = path[depth]
            cycle_of[member] = nodes
            for head in range(words + 1):
                instead = gain[member, head] - gain[member, chosen[member]]
                if is_first or instead > gain[nodes, head]:
                    gain[nodes, head], entry[nodes, head] = instead, entry[member, head]
            is_first = False
        for word in range(words):
            node_of[word] = max(node_of[word], cycle_of[node_of[word]])
        path[depth] = nodes
        depth, nodes = depth + 1, nodes + 1


@kernel
def _best_outside(gain: Floats, node_of: Ints, node: int) -> int:
    best = 0
    for head in range(1, len(gain)):
        if node_of[head - 1] != node and (best == 0 or gain[head] > gain[best]):
            best = head
    return best


@kernel
def _expand(chosen: Ints, entry: Ints, cycle_of: Ints, words: int) -> Ints:
    """From the outermost node in: an arc replaces the choice of each node that it enters."""
    heads = np.empty(words, np.int64)
    replaced = np.zeros(len(cycle_of), np.int64)
    for node in range(len(cycle_of) - 1, -1, -1):
        if not replaced[node]:
            inner = entry[node, chosen[node]]
            heads[inner] = chosen[node]
            while inner != node:
                replaced[inner] = 1
                inner = cycle_of[inner]
    return heads


@kernel
def _eisner(scores: Floats) -> Ints:
    """A projective tree, in O(n³) (Eisner 1996).

    Charts are indexed [head, end]. A complete span holds the head's descendants as far as `end`;
    an incomplete one holds the arc from the head to `end` and the words between.
    """
    words = len(scores)
    complete, incomplete = np.zeros((words, words)), np.zeros((words, words))
    complete_split = np.zeros((words, words), np.int64)
    incomplete_split = np.zeros((words, words), np.int64)
    for width in range(1, words):
        for left in range(words - width):
            right = left + width
            for head, end, step in ((left, right, 1), (right, left, -1)):
                for split in range(head, end, step):
                    score = complete[head, split] + complete[end, split + step]
                    if split == head or score > incomplete[head, end]:
                        incomplete[head, end], incomplete_split[head, end] = score, split
                incomplete[head, end] += scores[end, head + 1]
                for split in range(end, head, -step):
                    score = incomplete[head, split] + complete[split, end]
                    if split == end or score > complete[head, end]:
                        complete[head, end], complete_split[head, end] = score, split
    root, best = 0, -np.inf
    for word in range(words):
        score = scores[word, 0] + complete[word, 0] + complete[word, words - 1]
        if score > best:
            root, best = word, score
    return _follow_splits(root, complete_split, incomplete_split)


@kernel
def _follow_splits(root: int, complete_split: Ints, incomplete_split: Ints) -> Ints:
    heads = np.zeros(len(complete_split), np.int64)
    spans = [(root, 0), (root, len(heads) - 1)]
    while spans:
        head, end = spans.pop()
        if head != end:
            child = complete_split[head, end]
            split = incomplete_split[head, child]
            heads[child] = head + 1
            spans.append((head, split))
            spans.append((child, split + 1 if head < child else split - 1))
            spans.append((child, end))
    return heads
