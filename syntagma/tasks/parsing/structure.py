"""How far a tree is from projective (Gómez-Rodríguez, Weir and Carroll 2009).

`heads` has each word's head: words count from 1, and 0 is the root.
"""

from collections.abc import Sequence

from typing_extensions import TypedDict

from syntagma.core.corpus import TreebankSentence


class TreeStructure(TypedDict):
    projective: bool
    gap_degree: int
    well_nested: bool


def top_down(heads: Sequence[int]) -> list[int]:
    """The words that the root reaches, each after its head."""
    children: list[list[int]] = [[] for _ in range(len(heads) + 1)]
    for word, head in enumerate(heads, 1):
        children[head].append(word)
    order = list(children[0])
    for word in order:
        order += children[word]
    return order


def gold_heads(sentence: TreebankSentence) -> list[int] | None:
    """A sentence's heads, if they form a tree with one root."""
    size = len(sentence.words)
    heads = [-1 if word.head is None else word.head for word in sentence.words]
    in_range = all(0 <= head <= size for head in heads)
    return heads if in_range and heads.count(0) == 1 and len(top_down(heads)) == size else None


def tree_structure(heads: Sequence[int]) -> TreeStructure:
    # A projection is a word with its descendants, as a set of bits.
    projections = [1 << word for word in range(len(heads) + 1)]
    gapped: dict[int, list[int]] = {}  # by head
    degree = 0
    for word in reversed(top_down(heads)):
        projection, head = projections[word], heads[word - 1]
        projections[head] |= projection
        gaps = (projection & ~(projection << 1)).bit_count() - 1
        if gaps:
            degree = max(degree, gaps)
            gapped.setdefault(head, []).append(projection)
    # If two disjoint projections interleave, so do those of the two siblings above them.
    ill_nested = any(_interleave(siblings) for siblings in gapped.values())
    return {"projective": degree == 0, "gap_degree": degree, "well_nested": not ill_nested}


def _interleave(projections: Sequence[int]) -> bool:
    """Whether two of these disjoint sets hold positions in the order a, b, a, b."""
    outer: list[int] = []  # the projections that are open at this position, the innermost last
    for projection in sorted(projections, key=lambda bits: bits & -bits):
        first = projection & -projection
        while outer and outer[-1] < first:
            outer.pop()
        span = (1 << projection.bit_length()) - first
        if outer and outer[-1] & span:
            return True
        outer.append(projection)
    return False
