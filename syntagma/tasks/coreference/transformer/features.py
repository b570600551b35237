"""Facts about mentions and pairs that a small network would not learn from a small corpus."""

from collections.abc import Sequence

import numpy as np

from syntagma.core.arrays import Array, Floats, Ints
from syntagma.tasks.coreference.pronouns import PronounClass
from syntagma.tasks.coreference.transformer.candidates import NO_WORD, Candidates, Pairs

MENTION_FEATURES = 32
PAIR_FEATURES = 96

_SPAN_WORDS = (2, 3, 4, 6, 10)
_REPEATS = (1, 2, 4)
_WORDS_APART = (2, 3, 5, 8, 12, 18, 27, 40, 64, 128, 256, 512)
_SENTENCES_APART = (1, 2, 3, 4, 6, 10, 20)
_CANDIDATES_APART = (2, 3, 4, 5, 7, 10)
_COSINES = (0.1, 0.2, 0.3, 0.4, 0.5, 0.65, 0.99)

_Feature = tuple[Array, int]  # a value for each item, and how many values there can be


def mention_features(found: Candidates) -> Floats:
    """Indicators [candidates, MENTION_FEATURES]."""
    wording, heads = found.wording, found.heads
    opens_sentence = found.firsts == wording.sentence_starts[heads]
    return _indicators(
        [
            (found.classes, len(PronounClass)),
            _bucket(found.lasts - found.firsts + 1, _SPAN_WORDS),
            _bucket(found.stem_counts, _REPEATS),
            _bucket(found.phrase_counts, _REPEATS),
            _both(wording.is_capitalised[heads], opens_sentence),
            _both(wording.quotations[heads] > 0, found.lasts + 2 >= wording.sentence_ends[heads]),
            (wording.sentences[heads] == 0, 2),
        ]
    )


def pair_features(found: Candidates, pairs: Pairs) -> Floats:
    """Indicators [pairs, PAIR_FEATURES]."""
    return _indicators([*_places(found, pairs), *_heads(found, pairs), *_phrases(found, pairs)])


def _places(found: Candidates, pairs: Pairs) -> list[_Feature]:
    later, earlier = pairs
    head, other = found.heads[later], found.heads[earlier]
    sentences = found.wording.sentences
    return [
        _bucket(head - other, _WORDS_APART),
        _bucket(sentences[head] - sentences[other], _SENTENCES_APART),
        _bucket(later - earlier, _CANDIDATES_APART),
        _both(head <= found.lasts[earlier], found.firsts[later] <= other),
        _bucket(found.firsts[later] - found.lasts[earlier], (1, 2, 3)),
    ]


def _heads(found: Candidates, pairs: Pairs) -> list[_Feature]:
    later, earlier = pairs
    wording, head, other = found.wording, found.heads[later], found.heads[earlier]
    same_stem = found.stems[later] == found.stems[earlier]
    repeats_between = np.minimum(found.stem_counts[later] - found.stem_counts[earlier], 3)
    pronouns = (found.classes[later] > 0) & (found.classes[earlier] > 0)
    quotation, other_quotation = wording.quotations[head], wording.quotations[other]
    voices = (quotation > 0) + 2 * (other_quotation > 0)
    voices[(quotation > 0) & (quotation == other_quotation)] = 4
    cosines = np.einsum("pu,pu->p", found.vectors[later], found.vectors[earlier])
    return [
        (same_stem * (repeats_between + 3 * pronouns), 7),
        (voices * 3 + pronouns * (1 + same_stem), 15),
        _both(wording.forms[head] == wording.forms[other], wording.is_capitalised[head]),
        _bucket(cosines, _COSINES),
    ]


def _phrases(found: Candidates, pairs: Pairs) -> list[_Feature]:
    later, earlier = pairs
    own, others = found.content[later], found.content[earlier]
    own_shared, others_shared = _among(own, others), _among(others, own)
    new_name, old_name = (
        ((names != NO_WORD) & ~_among(names, words)).any(axis=1)
        for names, words in ((found.names[later], others), (found.names[earlier], own))
    )
    abbreviates = (found.initials[later] == found.spellings[earlier]) | (
        found.initials[earlier] == found.spellings[later]
    )
    same_phrase = found.phrases[later] == found.phrases[earlier]
    return [
        (np.where(same_phrase, 1 + (found.classes[later] > 0), 0), 3),
        _both(own_shared[:, 0], others_shared[:, 0]),
        _both(
            (own_shared | (own == NO_WORD)).all(axis=1),
            (others_shared | (others == NO_WORD)).all(axis=1),
        ),
        _bucket(own_shared.sum(axis=1), (1, 2, 3)),
        (np.where(own_shared.any(axis=1), 1 + new_name + 2 * old_name, 0), 5),
        (abbreviates, 2),
        (
            (_among(found.names[later], found.names[earlier])).any(axis=1)
            + 2 * new_name * old_name,
            4,
        ),
    ]


def _among(words: Ints, others: Ints) -> Array:
    """Bool [pairs, words]: whether each is in the same row of `others`."""
    equal = np.zeros(words.shape, bool)
    for column in others.T:
        equal |= words == column[:, None]
    equal &= words != NO_WORD
    return equal


def _bucket(values: Array, bounds: Sequence[float]) -> _Feature:
    return np.searchsorted(bounds, values, side="right"), len(bounds) + 1


def _both(one: Array, other: Array) -> _Feature:
    return one + 2 * other, 4


def _indicators(features: Sequence[_Feature]) -> Floats:
    rows, first = np.arange(len(features[0][0])), 0
    indicators = np.zeros((len(rows), sum(size for _, size in features)), np.float32)
    for values, size in features:
        indicators[rows, first + values] = 1
        first += size
    return indicators
