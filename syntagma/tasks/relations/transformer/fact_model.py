"""Finds mentions and scores every pair of them, in one pass of a transformer over a sentence."""

from collections.abc import Iterator, Sequence
from typing import Self

import numpy as np
from pydantic import BaseModel, Field, model_validator

from syntagma.core.algorithm import Dependencies
from syntagma.core.arrays import Floats
from syntagma.core.artifact import Artifact
from syntagma.core.work import batched
from syntagma.neural.transformer.runner import load_runner
from syntagma.neural.weights import read_linear
from syntagma.numeric.chain import best_paths
from syntagma.numeric.probability import probabilities
from syntagma.tasks.relations.extractor import (
    Fact,
    Mention,
    Passage,
    RelationExtractor,
    Role,
    nearby_pairs,
)
from syntagma.tasks.relations.passages import around, stretches
from syntagma.tasks.relations.rows import MAX_TYPES, Directed
from syntagma.tasks.relations.transformer.pair_scorer import REACH, PairScorer
from syntagma.tasks.tagging.spans import OUTSIDE, Scheme, read_spans, span_tag
from syntagma.tasks.tagging.tagger import TagSet
from syntagma.text.segmentation import Segmentation

MAX_LABELS = 64

_SENTENCES_AT_ONCE = 64


class FactConfig(BaseModel):
    types: list[str] = Field(min_length=1, max_length=MAX_TYPES)
    symmetric: list[str]
    labels: list[str] = Field(min_length=1, max_length=MAX_LABELS)  # of mentions
    signatures: dict[str, dict[Role, list[str]]]  # by type, the labels that each argument takes
    threshold: float = Field(gt=0, le=1)

    @model_validator(mode="after")
    def _knows_its_symmetric_types(self) -> Self:
        if not set(self.symmetric) <= set(self.types):
            raise ValueError("a symmetric type is not among the model's types")
        return self

    def states(self) -> list[str]:
        return [OUTSIDE, *(span_tag(prefix, label) for label in self.labels for prefix in "BIES")]


class FactFinder(RelationExtractor):
    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        config = artifact.config(FactConfig)
        self.tokenizer = dependencies["tokenizer"]
        self.types, self.threshold = config.types, config.threshold
        self._runner = load_runner(artifact, dependencies, for_words=True)
        self.seconds_per_word = self._runner.seconds_per_word
        self._states, width = config.states(), self._runner.width
        self._weight, self._bias = read_linear(artifact, "tagger", width, len(self._states))
        allowed = TagSet(states=self._states, column="upos", scheme=Scheme.BIOES).allowed()
        self._transitions = np.where(allowed, 0, -np.inf).astype(np.float32)
        self._scorer = PairScorer(artifact, width, len(self.types))
        self._is_symmetric = np.isin(self.types, config.symmetric)
        self._signatures = config.signatures

    def accepts(self, type_name: str, role: Role, label: str) -> bool:
        return label in self._signatures.get(type_name, {}).get(role, ())

    def extract(self, text: Segmentation, min_score: float) -> Iterator[Passage]:
        for group in batched(stretches(text), _SENTENCES_AT_ONCE):
            readings = [self._runner.pieces.read_words(stretch.words) for stretch in group]
            for stretch, parts in zip(
                group, self._runner.first_pieces_of_each(readings), strict=True
            ):
                yield self._read(np.concatenate(list(parts)), stretch.place, min_score)

    def judge(self, text: Segmentation, a: Mention, b: Mention) -> dict[Directed, float]:
        words, a, b = around(text, text.words(), a, b)
        parts = self._runner.first_pieces(self._runner.pieces.read_words(words))
        states = np.concatenate(list(parts))
        others = [own for own in self._tag(states) if not (own.overlaps(a) or own.overlaps(b))]
        mentions = sorted([a, b, *others])
        subject, object_ = mentions.index(a), mentions.index(b)
        scores = self._scores(states, mentions, [(subject, object_), (object_, subject)])
        return {
            Directed(name, forward): score
            for forward, row in zip((True, False), scores.tolist(), strict=True)
            for name, score in zip(self.types, row, strict=True)
        }

    def _read(self, states: Floats, place: range, min_score: float) -> Passage:
        found = self._tag(states)
        mentions = [mention.moved(place.start) for mention in found]
        if len(found) < 2:
            return Passage(place, mentions, [])
        pairs = nearby_pairs(len(found), REACH)
        scores = self._scores(states, found, pairs)
        facts = [
            Fact(self.types[t], mentions[pairs[p][0]], mentions[pairs[p][1]], float(scores[p, t]))
            for p, t in np.argwhere(scores >= min_score).tolist()
        ]
        return Passage(place, mentions, facts)

    def _tag(self, states: Floats) -> list[Mention]:
        scores = states @ self._weight + self._bias
        path = best_paths(scores, self._transitions, np.array([0, len(states)]))
        return [Mention(*span) for span in read_spans([self._states[state] for state in path])]

    def _scores(
        self, states: Floats, mentions: Sequence[Mention], pairs: Sequence[tuple[int, int]]
    ) -> Floats:
        """[pairs, types]. With each pair, its reverse must be listed."""
        spans = np.array([mention[:2] for mention in mentions])
        logits = self._scorer.logits(states, spans, np.array(pairs))
        rows = {pair: row for row, pair in enumerate(pairs)}
        both_ways = (logits + logits[[rows[b, a] for a, b in pairs]]) / 2
        return probabilities(np.where(self._is_symmetric, both_ways, logits), multi_label=True)
