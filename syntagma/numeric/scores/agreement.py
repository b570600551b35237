"""How far people agree on the labels of the same items."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations

Judgements = Mapping[str, str]
"""The labels of one item, by annotator."""


def observed_agreement(items: Sequence[Judgements]) -> float | None:
    """The chance that another judgement of an item matches a given one. None without overlap."""
    tallies = [Counter(item.values()) for item in items if len(item) > 1]
    if not tallies:
        return None
    return sum(_matching(tally) * tally.total() for tally in tallies) / sum(
        tally.total() for tally in tallies
    )


def krippendorff_alpha(items: Sequence[Judgements]) -> float | None:
    """Nominal alpha (Krippendorff 2011), which allows any number of annotators for each item.

    None if no item was judged twice, or if only one label was ever used.
    """
    observed = observed_agreement(items)
    pooled = Counter(label for item in items if len(item) > 1 for label in item.values())
    if observed is None or len(pooled) < 2:
        return None
    return 1 - (1 - observed) / (1 - _matching(pooled))


def cohen_kappa(pairs: Sequence[tuple[str, str]]) -> float | None:
    """Agreement of two annotators beyond chance (Cohen 1960). None if chance explains it all."""
    first, second = (Counter(labels) for labels in zip(*pairs, strict=True))
    expected = sum(first[label] * second[label] for label in first) / len(pairs) ** 2
    observed = sum(a == b for a, b in pairs) / len(pairs)
    return None if expected == 1 else (observed - expected) / (1 - expected)


def by_pair(items: Iterable[Judgements]) -> dict[tuple[str, str], list[tuple[str, str]]]:
    """For each two annotators, their labels for the items that both judged."""
    shared = defaultdict(list)
    for item in items:
        for first, second in combinations(sorted(item), 2):
            shared[first, second].append((item[first], item[second]))
    return dict(sorted(shared.items()))


def _matching(tally: Counter[str]) -> float:
    """The chance that two labels drawn without replacement are the same."""
    return sum(count * (count - 1) for count in tally.values()) / (
        tally.total() * (tally.total() - 1)
    )
