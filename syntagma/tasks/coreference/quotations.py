"""Finds quoted speech, within which "I" and "you" change their meaning."""

import numpy as np

from syntagma.core.arrays import Ints
from syntagma.tasks.coreference.resolver import Sentences

_MARKS = frozenset({'"', "“", "”", "``", "''"})
_LONGEST = 150  # words, so that one stray mark cannot invert the rest of the text


def number_quotations(sentences: Sentences) -> Ints:
    """For each word, a number for its quotation, or 0. Stored models depend on these rules."""
    numbers = np.zeros(sum(map(len, sentences)), np.int64)
    first, opened = 0, None
    for words in sentences:
        for place in (place for place, word in enumerate(words) if word in _MARKS):
            index, is_last = first + place, place == len(words) - 1
            if opened is not None and index - opened <= _LONGEST:
                numbers[opened:index] = opened + 1
                # Speech that runs over paragraphs opens each, and closes only the last.
                opened = index if place == 0 and not is_last else None
            else:
                opened = None if is_last else index
        first += len(words)
    return numbers
