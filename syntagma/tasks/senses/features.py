"""The collocations and nearby words of an occurrence, for the methods that count them."""

from collections.abc import Iterable, Sequence
from functools import cache

import numpy as np

from syntagma.numeric.matrices import Matrix, count_cells
from syntagma.tasks.senses.marks import Occurrence
from syntagma.text.analyzer import analyzer_for
from syntagma.text.vocabulary import number_tokens
from syntagma.text.word_cache import WordCache

NEARBY = "near "
_WINDOW = 25  # words on each side


def content_stem(word: str) -> str:
    """Empty for a function word, a number or punctuation."""
    return _stems()[word]


@cache
def _stems() -> WordCache[str]:
    analyzer = analyzer_for("en")

    def stem(word: str) -> str:
        is_content = word[:1].isalpha() and word.lower() not in analyzer.function_words
        return analyzer.stem(word.lower()) if is_content and word.lower() != "n't" else ""

    return WordCache(stem, capacity=50_000)


def features_of(words: Sequence[str], first: int, last: int) -> dict[str, str]:
    """Each feature, with the words of the context that it stands for."""
    before, after = words[max(first - _WINDOW, 0) : first], words[last + 1 : last + 1 + _WINDOW]
    left, right = ["", "", *before[-2:]][-2:], [*after[:2], "", ""][:2]
    collocations = {
        "before": left[1],
        "after": right[0],
        "two-before": " ".join(left),
        "two-after": " ".join(right),
        "around": f"{left[1]} … {right[0]}",
    }
    features = {f"form {' '.join(words[first : last + 1]).lower()}": ""}
    features |= {f"{name} {own.lower()}": own.strip() for name, own in collocations.items()}
    stems = _stems()
    return features | {NEARBY + stem: word for word in (*before, *after) if (stem := stems[word])}


def count_features(
    occurrences: Sequence[Occurrence], rows: Iterable[int], height: int
) -> tuple[list[str], Matrix]:
    """The features, and [height, features]: how many occurrences of each row have each."""
    sizes: list[int] = []

    def listed(own: Occurrence) -> dict[str, str]:
        features = features_of(own.words, own.first, own.last)
        sizes.append(len(features))
        return features

    numbers, columns = number_tokens(name for own in occurrences for name in listed(own))
    owners = np.repeat(np.fromiter(rows, np.int64), sizes)
    return list(numbers), count_cells(owners, columns, (height, len(numbers)))
