"""Cuts sentences that are too long to parse, which keeps time and memory linear in the text."""

from collections.abc import Container, Sequence
from dataclasses import replace

import numpy as np

from syntagma.core.work import checkpoint
from syntagma.text.segmentation import Segmentation

MAX_SENTENCE_WORDS = 200

_BREAK_STRENGTH = {**dict.fromkeys(".!?;", 3), **dict.fromkeys([":", "—", "--"], 2), ",": 1}


def split_long_sentences(
    segmentation: Segmentation, limit: int = MAX_SENTENCE_WORDS
) -> Segmentation:
    if len(segmentation.starts) <= limit:
        return segmentation
    too_long = [sentence for sentence in segmentation.sentences() if len(sentence) > limit]
    if not too_long:
        return segmentation
    words = segmentation.words()
    joined = {index for token in segmentation.multiword_tokens for index in token[1:]}
    cuts = [cut for sentence in too_long for cut in _cuts(sentence, words, joined, limit)]
    subject = "A sentence was" if len(too_long) == 1 else f"{len(too_long):,} sentences were"
    warning = (
        f"{subject} longer than {limit} words, and so split into "
        f"{len(too_long) + len(cuts):,} parts that are parsed as sentences."
    )
    return replace(
        segmentation,
        sentence_ends=np.union1d(segmentation.sentence_ends, cuts),
        warnings=(*segmentation.warnings, warning),
    )


def _cuts(sentence: range, words: Sequence[str], joined: Container[int], limit: int) -> list[int]:
    """Cut late, at the strongest punctuation, and between written tokens."""

    def merit(cut: int) -> tuple[bool, int, int]:
        return cut not in joined, _BREAK_STRENGTH.get(words[cut - 1], 0), cut

    cuts, first = [], sentence.start
    while sentence.stop - first > limit:
        checkpoint()
        first = max(range(first + limit // 2 + 1, first + limit + 1), key=merit)
        cuts.append(first)
    return cuts
