"""Explanation by erasure (Li, Monroe and Jurafsky 2016).

A span's weight is how far the label's log-odds fall when the span is cut from the text. Scoring
the text again for every word would take quadratic time, so attention chooses the spans to try.
"""

from collections.abc import Callable, Sequence

import numpy as np

from syntagma.core.arrays import Floats
from syntagma.numeric.top_k import largest
from syntagma.tasks.classify.classifier import Evidence
from syntagma.tasks.sentiment.network import Network
from syntagma.tasks.sentiment.ngrams import NEGATORS
from syntagma.tasks.sentiment.words import UNKNOWN, Vocabulary
from syntagma.text.splitting import CHUNKS

MOST_SPANS = 10

_MOST_TRIALS = 32
_FEWEST_TRIALS = 4
_TRIAL_CHARACTERS = 100_000  # read in all trials together, unless that allows too few
_NEGATOR_REACH = 3  # chunks
_FAINT = 1e-3
_EDGE_MARKS = "\"'“”‘’«»()[].,;:!?…"


def explain(
    text: str,
    label: int,
    vocabulary: Vocabulary,
    network: Network,
    logits_of: Callable[[Sequence[str]], Floats],
) -> list[Evidence]:
    trials = min(max(_TRIAL_CHARACTERS // (len(text) + 1), _FEWEST_TRIALS), _MOST_TRIALS)
    spans = _choose_spans(text, vocabulary, network, trials)
    logits = logits_of([text, *(text[:start] + text[end:] for start, end in spans)])
    log_odds = logits[:, label] - np.logaddexp.reduce(np.delete(logits, label, axis=1), axis=1)
    weights = log_odds[0] - log_odds[1:]
    strongest = largest(np.abs(weights), MOST_SPANS)
    return [
        Evidence(spans[index][0], spans[index][1], float(weights[index]))
        for index in strongest
        if abs(weights[index]) > _FAINT
    ]


def _choose_spans(
    text: str, vocabulary: Vocabulary, network: Network, most: int
) -> list[tuple[int, int]]:
    """The chunks that draw most attention, each with a negator that closely precedes it."""
    chunks = list(CHUNKS.finditer(text))
    if not chunks:
        return []
    parts = vocabulary.read(chunk[0] for chunk in chunks)
    owners = np.repeat(np.arange(len(chunks)), parts.lengths())
    negates = np.bincount(owners, vocabulary.flags(NEGATORS.split())[parts.words], len(chunks)) > 0
    is_unknown = parts.words == UNKNOWN
    is_repeat = is_unknown & np.roll(is_unknown, 1)  # read as one word with the one before
    is_repeat[:1] = False
    attention = np.bincount(
        owners[~is_repeat], network.attention(vocabulary.read([text])), len(chunks)
    )

    spans: list[tuple[int, int]] = []
    taken = np.zeros(len(chunks), np.bool_)
    for last in np.argsort(-attention, kind="stable"):
        if len(spans) == most:
            break
        if taken[last]:
            continue
        first = last
        for before in range(last - 1, max(last - _NEGATOR_REACH, 0) - 1, -1):
            if taken[before] or chunks[before][0][-1] in _EDGE_MARKS:
                break
            if negates[before]:
                first = before
        taken[first : last + 1] = True
        spans.append(_trim(text, chunks[first].start(), chunks[last].end()))
    return spans


def _trim(text: str, start: int, end: int) -> tuple[int, int]:
    """Leave out the punctuation around a word, but keep an emoticon whole."""
    span = text[start:end]
    core = span.strip(_EDGE_MARKS)
    if len(core) < 2:
        return start, end
    start += len(span) - len(span.lstrip(_EDGE_MARKS))
    return start, start + len(core)
