"""The shape of a treebank's trees."""

from collections import Counter
from collections.abc import Iterable

from typing_extensions import TypedDict

from syntagma.core.corpus import TreebankSentence
from syntagma.core.errors import TooLargeError
from syntagma.tasks.parsing.structure import gold_heads, tree_structure

MAX_TREE_WORDS = 5_000  # memory is quadratic in this


class TreebankStatistics(TypedDict):
    """`trees` counts the sentences whose heads form one tree; the later fields count only those.

    Item k of `gap_degrees` is the number of trees of gap degree k.
    """

    sentences: int
    words: int
    trees: int
    projective: int
    non_projective: int
    gap_degrees: list[int]
    well_nested: int
    ill_nested: int


def treebank_statistics(rows: Iterable[TreebankSentence]) -> TreebankStatistics:
    sentences = words = well_nested = 0
    degrees: Counter[int] = Counter()
    for row in rows:
        sentences += 1
        words += len(row.words)
        if len(row.words) > MAX_TREE_WORDS:
            raise TooLargeError(
                f"Sentence {sentences} has {len(row.words):,} words; statistics take up to "
                f"{MAX_TREE_WORDS:,}. Check that blank lines separate the sentences."
            )
        if heads := gold_heads(row):
            structure = tree_structure(heads)
            degrees[structure["gap_degree"]] += 1
            well_nested += structure["well_nested"]
    trees = degrees.total()
    return {
        "sentences": sentences,
        "words": words,
        "trees": trees,
        "projective": degrees[0],
        "non_projective": trees - degrees[0],
        "gap_degrees": [degrees[degree] for degree in range(max(degrees, default=-1) + 1)],
        "well_nested": well_nested,
        "ill_nested": trees - well_nested,
    }
