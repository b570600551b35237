"""Classifies one marked pair of spans in each pass of a network (Baldini Soares et al. 2019)."""

from collections.abc import Iterator, Sequence

import numpy as np
from pydantic import BaseModel, Field

from syntagma.core.algorithm import Dependencies
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidInputError
from syntagma.neural.transformer.runner import load_runner
from syntagma.neural.weights import read_linear
from syntagma.numeric.probability import probabilities
from syntagma.tasks.relations.candidates import Arguments, CandidateFinder
from syntagma.tasks.relations.extractor import (
    Fact,
    Mention,
    Passage,
    RelationExtractor,
    nearby_pairs,
)
from syntagma.tasks.relations.passages import PairInContext, around
from syntagma.tasks.relations.rows import MAX_TYPES, Directed
from syntagma.tasks.relations.transformer.marking import POOLS, marked
from syntagma.text.segmentation import Segmentation

_REACH = 3  # candidates; each pair costs a pass, and few related spans are further apart


class PairConfig(BaseModel):
    types: list[str] = Field(min_length=1, max_length=MAX_TYPES)
    arguments: Arguments
    threshold: float = Field(gt=0, le=1)

    def classes(self) -> list[Directed | None]:
        """`forward` runs from the earlier span to the later."""
        return [None, *(Directed(name, way) for name in self.types for way in (True, False))]


class PairClassifier(RelationExtractor):
    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        config = artifact.config(PairConfig)
        self.tokenizer = dependencies["tokenizer"]
        self.types, self.threshold = config.types, config.threshold
        self._runner = load_runner(artifact, dependencies)
        self.seconds_per_word = self._runner.seconds_per_word
        self._classes = config.classes()
        inputs = POOLS * self._runner.width
        self._weight, self._bias = read_linear(artifact, "head", inputs, len(self._classes))
        self._candidates = None
        if parser := dependencies.get("parser"):
            self._candidates = CandidateFinder(parser, None, config.arguments)

    def extract(self, text: Segmentation, min_score: float) -> Iterator[Passage]:
        if self._candidates is None:
            raise InvalidInputError(
                "model: it was trained on labelled pairs with no `parser`, so it cannot find "
                "spans itself. Give it pairs at /v1/relations/classify."
            )
        words = text.words()
        for sentence in self._candidates.find(text):
            found = [mention.moved(sentence.place.start) for mention in sentence.mentions]
            pairs = [(found[a], found[b]) for a, b in nearby_pairs(len(found), _REACH) if a < b]
            judged = self._judge_each([around(text, words, a, b) for a, b in pairs])
            facts = [
                Fact(best.type, *(pair if best.forward else (pair[1], pair[0])), scores[best])
                for pair, scores in zip(pairs, judged, strict=True)
                if (best := self.choose(scores)) and scores[best] >= min_score
            ]
            yield Passage(sentence.place, found, facts)

    def judge(self, text: Segmentation, a: Mention, b: Mention) -> dict[Directed, float]:
        return next(self._judge_each([around(text, text.words(), a, b)]))

    def choose(self, scores: dict[Directed, float]) -> Directed | None:
        best = max(scores, key=scores.__getitem__)
        return best if scores[best] > self.chance_of_none(scores) else None

    def chance_of_none(self, scores: dict[Directed, float]) -> float:
        """The classes exclude one another."""
        return max(1 - sum(scores.values()), 0.0)

    def _judge_each(self, pairs: Sequence[PairInContext]) -> Iterator[dict[Directed, float]]:
        marks = [marked(self._runner.pieces, pair) for pair in pairs]
        for pair, parts in zip(marks, self._runner.run_each(m.reading for m in marks), strict=True):
            states = np.concatenate(list(parts))
            features = np.concatenate([states[pool].mean(axis=0) for pool in pair.pools])
            scores = probabilities((features @ self._weight + self._bias)[None])[0].tolist()
            yield {
                relation.flipped() if pair.is_swapped else relation: score
                for relation, score in zip(self._classes, scores, strict=True)
                if relation
            }
