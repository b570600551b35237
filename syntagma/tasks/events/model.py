"""The extractor `transformer` as it is served: one pass of the base, then the pair network."""

from datetime import date

import numpy as np

from syntagma.core.algorithm import Dependencies
from syntagma.core.arrays import Floats, Ints
from syntagma.core.artifact import Artifact
from syntagma.core.work import batched
from syntagma.neural.pairs.dense import Dense
from syntagma.neural.pairs.scorer import PAIRS, PairScorer, PairSizes
from syntagma.neural.transformer.matrices import StoredMatrix
from syntagma.neural.transformer.runner import load_runner
from syntagma.numeric.probability import softmax
from syntagma.tasks.events.extractor import NO_ORDER, Event, EventExtractor, Timeline
from syntagma.tasks.events.neighbourhoods import (
    NEAREST,
    WORD_FLAGS,
    Neighbourhoods,
    TimeWords,
    word_flags,
)
from syntagma.tasks.events.ordering import consistent_order
from syntagma.tasks.events.periods import periods_of
from syntagma.tasks.values.extractor import DEFAULT_LOCALE, TIME_TYPES, ValueExtractor
from syntagma.text.segmentation import Segmentation

SIZES = PairSizes(word=192, pair=96, hidden=62)
# A pair's outputs: the anchor starts before the word, after it, or neither; the word is its time.
PAIR_OUTPUTS, TIME = 4, 3
MIRRORED = [1, 0, 2]
LATER = np.array([1, -1, 0], np.float32)

_WORDS_AT_ONCE = 2000


class TransformerEventExtractor(EventExtractor):
    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        self.tokenizer = dependencies["tokenizer"]
        self._values: ValueExtractor = dependencies["values"]
        self._runner = load_runner(artifact, dependencies, for_words=True)
        self.seconds_per_word = self._runner.seconds_per_word + self._values.seconds_per_word
        self._pairs = PairScorer(artifact.part(PAIRS), PAIR_OUTPUTS)
        size = self._pairs.sizes.word
        self._words = Dense(artifact, "words", self._runner.width, size)
        self._flags = StoredMatrix.read(artifact, "flags", WORD_FLAGS, size)[:]
        self._event = Dense(artifact, "event", size, 1)
        self._lateness = Dense(artifact, "lateness", size, 1)

    def extract(
        self,
        text: Segmentation,
        reference: date | None = None,
        locale: str = DEFAULT_LOCALE,
        words: Ints | None = None,
    ) -> Timeline:
        if not len(text.starts):
            return Timeline([], NO_ORDER, [])
        values, warnings = self._values.extract(text.text, reference, locale)
        times = [value for value in values if value.type in TIME_TYPES]
        time_words = TimeWords.of(text, times)
        vectors = self._vectors(text, word_flags(text.sentence_ends, time_words))
        at = np.flatnonzero(self._event(vectors) > 0) if words is None else words
        if not len(at):
            return Timeline([], NO_ORDER, warnings)

        near = Neighbourhoods(text.sentence_ends, at)
        toward, ties = self._compare(vectors, near, time_words)
        tied = [None if own is None else times[own] for own in ties]
        left, right = pairs = near.event_pairs()
        lateness = self._lateness(vectors[at])
        logits = (lateness[right] - lateness[left]) * LATER
        logits += toward[left, NEAREST + right - left]
        logits += toward[right, NEAREST + left - right][:, MIRRORED]
        order = consistent_order(pairs, softmax(logits), periods_of(tied), near.sentences)
        return Timeline(list(map(Event, at.tolist(), tied)), order, warnings)

    def _vectors(self, text: Segmentation, flags: Ints) -> Floats:
        vectors, done = np.empty((len(flags), self._pairs.sizes.word), np.float32), 0
        for sentences in batched(text.sentence_words(), _WORDS_AT_ONCE, len):
            readings = [self._runner.pieces.read_words(words) for words in sentences]
            for windows in self._runner.first_pieces_of_each(readings):
                for states in windows:
                    own = slice(done, done + len(states))
                    np.maximum(self._words(states) + self._flags[flags[own]], 0, out=vectors[own])
                    done = own.stop
        return vectors

    def _compare(
        self, vectors: Floats, near: Neighbourhoods, times: TimeWords
    ) -> tuple[Floats, list[int | None]]:
        """Each event's scores [2 * NEAREST + 1, 3] for the events around it, and its time."""
        at, firsts, _ = near.anchors
        toward, ties = np.zeros((len(at), 2 * NEAREST + 1, TIME), np.float32), []
        scored = self._pairs.scores(vectors, vectors[at], near.anchors)
        for event, low, high, first, choices, scores in zip(
            *near.events, firsts, near.time_choices(times), scored, strict=True
        ):
            slots = slice(NEAREST + low - event, NEAREST + high - event)
            toward[event, slots] = scores[at[low:high] - first, :TIME]
            # A time scores as the mean of its words. The event's own word stands for no time.
            fits: dict[int | None, float] = {None: scores[at[event] - first, TIME]}
            for own in choices:
                fits[own] = scores[times.firsts[own] - first : times.ends[own] - first, TIME].mean()
            ties.append(max(fits, key=fits.__getitem__))
        return toward, ties
