"""The slow, obvious parser that the fast ones are checked against."""

from functools import cache
from itertools import combinations_with_replacement, pairwise, product
from math import prod


def all_trees(rules, start, words):
    """Every (probability, bracketed tree). Rules are (parent, children, probability).

    A child that is not a parent of any rule is a word. The grammar must have no unary cycle.
    """
    parents = {parent for parent, _, _ in rules}

    @cache
    def trees(symbol, first, end, above):
        """`above` holds the symbols that are open over this same span."""
        if symbol not in parents:
            return [(1, symbol)] if list(words[first:end]) == [symbol] else []
        if symbol in above:
            return []
        found = []
        for parent, children, probability in rules:
            if parent != symbol or (not children and first < end):
                continue
            for cuts in combinations_with_replacement(
                range(first, end + 1), max(len(children) - 1, 0)
            ):
                spans = zip(children, pairwise([first, *cuts, end]), strict=False)
                choices = [
                    trees(child, *span, above | {symbol} if span == (first, end) else frozenset())
                    for child, span in spans
                ]
                for parts in product(*choices):
                    text = " ".join([symbol, *(tree for _, tree in parts)])
                    found.append((probability * prod(p for p, _ in parts), f"({text})"))
        return found

    return trees(start, 0, len(words), frozenset())
