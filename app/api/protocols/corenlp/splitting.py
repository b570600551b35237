"""Splits a text into words and sentences as CoreNLP's properties ask."""

import re
from dataclasses import replace

import numpy as np

from app.api.protocols.corenlp.properties import Pipeline
from syntagma.core.arrays import Ints
from syntagma.core.errors import TooLargeError
from syntagma.text.long_sentences import split_long_sentences
from syntagma.text.segmentation import Segmentation, Tokenizer, segment_inputs

_BETWEEN_SPACES = re.compile(r"\S+(?:\u00a0\S+)*")  # CoreNLP joins a word's parts with U+00A0
_NEWLINE = re.compile(r"\n")


def split(tokenizer: Tokenizer, text: str, pipeline: Pipeline, most_words: int) -> Segmentation:
    (found,) = segment_inputs(tokenizer, [text], sentence_per_line=pipeline.breaks == "lines")
    breaks = [found.ends[found.sentence_ends - 1]] if "found" in pipeline.breaks else []
    if "lines" in pipeline.breaks:
        breaks.append(_spans(_NEWLINE, text)[:, 0])
    if pipeline.at_whitespace:
        starts, ends = _spans(_BETWEEN_SPACES, text).T
        found = Segmentation(text, starts, ends, found.sentence_ends)
    sentence_ends = np.unique(found.starts.searchsorted(np.concatenate([*breaks, [len(text)]])))
    found = replace(found, sentence_ends=sentence_ends[sentence_ends > 0])

    longest = int(np.diff(found.sentence_ends, prepend=0).max(initial=0))
    if "found" not in pipeline.breaks and longest > most_words:
        # NLTK would take the first part for the whole sentence.
        raise TooLargeError(
            f"body: it was sent as whole sentences, and one has {longest:,} words, where the "
            f"limit is {most_words}. Split that sentence."
        )
    return split_long_sentences(found, most_words)


def _spans(pattern: re.Pattern[str], text: str) -> Ints:
    return np.fromiter((match.span() for match in pattern.finditer(text)), (np.int64, 2))
