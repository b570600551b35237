"""The linear half of the model: words marked for negation, and hashed pairs and triples."""

import numpy as np

from syntagma.core.arrays import Array, Floats, Ints, kernel
from syntagma.tasks.sentiment.words import Texts, Vocabulary

NEGATORS = "not no never nobody nothing none neither nor nowhere without hardly barely scarcely"
_SCOPE_ENDS = ". ! !! ? ?! ... , ; : -- ( ) but yet though although however because"
_SCOPE_WORDS = 6
_SHORT_TEXT = 10  # n-grams added to each text's count, so that a word or two is never decisive
_MIXER = np.uint64(0x9E3779B97F4A7C15)


class Ngrams:
    """Numbers the n-grams of texts. Words have numbers of their own, and the rest share buckets."""

    def __init__(self, vocabulary: Vocabulary, bucket_bits: int) -> None:
        self._negates = vocabulary.flags(NEGATORS.split())
        self._ends_scope = vocabulary.flags(_SCOPE_ENDS.split())
        self._bucket_bits = bucket_bits
        self.size = 2 * len(vocabulary.words) + 2**bucket_bits

    def find(self, texts: Texts) -> tuple[Ints, Ints]:
        """The distinct n-grams of each text, end to end, and their bounds [texts + 1]."""
        return _find(texts.words, texts.bounds, self._negates, self._ends_scope, self._bucket_bits)

    def score(self, texts: Texts, weights: Array) -> Floats:
        """Sum `weights` [size, contrasts] over each text, with a discount for its length."""
        return _score(*self.find(texts), weights)


@kernel
def length_discount(ngram_count: Ints) -> Floats:
    discount: Floats = 1 / np.sqrt(ngram_count + _SHORT_TEXT)
    return discount


@kernel
def _find(
    words: Ints, bounds: Ints, negates: Array, ends_scope: Array, bucket_bits: int
) -> tuple[Ints, Ints]:
    found = np.empty(3 * len(words), np.int32)
    shift = np.uint64(64 - bucket_bits)
    for text in range(len(bounds) - 1):
        single = pair = np.uint64(0)
        scope = 0
        for place in range(bounds[text], bounds[text + 1]):
            word = words[place]
            scope = 0 if ends_scope[word] else scope - 1
            found[3 * place] = 2 * word + (scope > 0)
            if negates[word]:
                scope = _SCOPE_WORDS + 1
            code = np.uint64(word + 1)
            triple = ((pair ^ (pair >> np.uint64(29))) + code + _MIXER) * _MIXER
            pair = ((single ^ (single >> np.uint64(29))) + code) * _MIXER
            single = code * _MIXER
            found[3 * place + 1] = 2 * len(negates) + np.int64(pair >> shift)
            found[3 * place + 2] = 2 * len(negates) + np.int64(triple >> shift)
    return _drop_repeats(found, 3 * bounds)


@kernel
def _drop_repeats(values: Ints, bounds: Ints) -> tuple[Ints, Ints]:
    """Keep the first of each value between each pair of bounds, in place."""
    slots = 1
    for text in range(len(bounds) - 1):
        while slots < 4 * (bounds[text + 1] - bounds[text]):
            slots *= 2
    # An open hash table of places in `values`. A place in an earlier text is an empty slot.
    places = np.full(slots, -1, np.int32)
    kept_bounds = np.zeros_like(bounds)
    kept = 0
    for text in range(len(bounds) - 1):
        for index in range(bounds[text], bounds[text + 1]):
            value = values[index]
            slot = (value * 40503 >> 4) & (slots - 1)
            while places[slot] >= kept_bounds[text] and values[places[slot]] != value:
                slot = (slot + 1) & (slots - 1)
            if places[slot] < kept_bounds[text]:
                places[slot], values[kept] = kept, value
                kept += 1
        kept_bounds[text + 1] = kept
    return values[:kept], kept_bounds


@kernel
def _score(ngrams: Ints, bounds: Ints, weights: Array) -> Floats:
    scores = np.empty((len(bounds) - 1, weights.shape[1]))
    for text in range(len(scores)):
        for contrast in range(weights.shape[1]):
            total = 0
            for index in range(bounds[text], bounds[text + 1]):
                total += weights[ngrams[index], contrast]
            scores[text, contrast] = total * length_discount(bounds[text + 1] - bounds[text])
    return scores
