"""Words outside the dictionary that have been seen somewhere. They are never suggested.

Some are rare words and names, and some are common misspellings, so they are not simply accepted:
the speller weighs how often each was seen, and where.
"""

from collections.abc import Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from syntagma.core.artifact import Artifact
from syntagma.tasks.lm.vocabulary import END, START, UNKNOWN, Vocabulary

UNSEEN_FREQUENCY = -8.5

_STEP = 0.1  # of log10 values, which are stored as one byte each


class Source(IntEnum):
    """The best evidence for a word, from the weakest up."""

    NONE = 0
    RECORDED_SLIP = 1
    UNEDITED_TEXT = 2
    EDITED_TEXT = 3
    RARE_WORD_LIST = 4
    DICTIONARY = 5


class Entry(NamedTuple):
    source: Source = Source.NONE
    frequency: float = UNSEEN_FREQUENCY  # log10
    lowercase_share: float = -0.3  # log10; low for a name


def lexicon_artifact(entries: Mapping[str, Entry]) -> Artifact:
    words = sorted(entries)
    rows = [*[Entry()] * (END + 1), *(entries[word] for word in words)]
    sources, *logs = np.array(rows).T
    arrays = {
        "words": Vocabulary.of(word.encode() for word in words).spellings,
        "sources": sources.astype(np.uint8),
        "logs": np.rint(np.array(logs) / -_STEP).clip(0, 255).astype(np.uint8),
    }
    return Artifact({}, arrays)


class Lexicon:
    def __init__(self, artifact: Artifact) -> None:
        self._words = Vocabulary(artifact.array("words", np.uint8, (None,)))
        size = len(self._words)
        self._sources = artifact.array("sources", np.uint8, (size,), within=range(len(Source)))
        self._logs = artifact.array("logs", np.uint8, (2, size))

    def entries(self, forms: Sequence[str]) -> list[Entry]:
        """Each form must be one word."""
        ids = self._words.encode([" ".join(forms)])
        ids = ids[(ids != START) & (ids != END)]
        columns = ids.tolist(), self._sources[ids].tolist(), *(self._logs[:, ids] * -_STEP).tolist()
        return [
            Entry() if word == UNKNOWN else Entry(Source(source), frequency, share)
            for word, source, frequency, share in zip(*columns, strict=True)
        ]
