"""What the weakly supervised models share: their parameters, and the way from text to facts."""

from abc import abstractmethod
from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import BaseModel, Field

from syntagma.core.algorithm import Dependencies, ModelRef, Params, Task
from syntagma.core.arrays import Floats
from syntagma.core.artifact import Artifact
from syntagma.tasks.relations.candidates import NAME, Arguments, CandidateFinder
from syntagma.tasks.relations.extractor import (
    Fact,
    Mention,
    Passage,
    RelationExtractor,
    nearby_pairs,
)
from syntagma.tasks.relations.passages import sentence_of
from syntagma.tasks.relations.rows import MAX_TYPES, Directed, Name
from syntagma.tasks.relations.weak.contexts import Context
from syntagma.text.segmentation import Segmentation

REACH = 6  # candidates between a subject and its object


class WeakParams(Params):
    type: Name = Field("RELATED_TO", description="The type of the known pairs that give none.")
    parser: Annotated[str, ModelRef(Task.DEPENDENCY_PARSER)] = Field(
        "en-parser", description="Splits the text, and gives the paths between words."
    )
    entities: Annotated[str | None, ModelRef(Task.TAGGER)] = Field(
        "en-entities", description="Finds and labels names. With null, they are proper nouns."
    )


class WeakConfig(BaseModel):
    types: list[str] = Field(min_length=1, max_length=MAX_TYPES)
    arguments: Arguments
    threshold: float = Field(gt=0, le=1)


class ContextModel(RelationExtractor):
    """It has a row of weights [types] for each description of a context that it knows."""

    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        config, parser = artifact.config(WeakConfig), dependencies["parser"]
        self.types, self.threshold, self.tokenizer = (
            config.types,
            config.threshold,
            parser.tokenizer,
        )
        self._finder = CandidateFinder(parser, dependencies.get("entities"), config.arguments)
        self.seconds_per_word = self._finder.seconds_per_word
        known = artifact.strings("contexts")
        self._rows = {description: row for row, description in enumerate(known)}
        self._weights = artifact.bounded("weights", np.float32, (len(known), len(self.types)))

    @abstractmethod
    def scores(self, context: Context, subject: Mention, object_: Mention) -> Floats:
        """[types], each from 0 to 1."""

    def weights_of(self, descriptions: list[str]) -> Floats:
        """[those that are known, types]."""
        rows = sorted({self._rows[own] for own in descriptions if own in self._rows})
        return self._weights[rows]

    def extract(self, text: Segmentation, min_score: float) -> Iterator[Passage]:
        for place, parse, found in self._finder.find(text):
            context, mentions = Context(parse), [own.moved(place.start) for own in found]
            facts = [
                Fact(name, mentions[a], mentions[b], score)
                for a, b in nearby_pairs(len(found), REACH)
                for name, score in self._named(self.scores(context, found[a], found[b]))
                if score >= min_score
            ]
            yield Passage(place, mentions, facts)

    def judge(self, text: Segmentation, a: Mention, b: Mention) -> dict[Directed, float]:
        sentence, first = sentence_of(text, a)
        a, b = a.moved(-first), b.moved(-first)
        if b.first < 0 or max(a.end, b.end) > len(sentence.starts):
            return {Directed(name, way): 0.0 for way in (True, False) for name in self.types}
        _, parse, found = next(self._finder.find(sentence))
        a, b = (
            own._replace(label=next((each.label for each in found if each.overlaps(own)), NAME))
            for own in (a, b)
        )
        return {
            Directed(name, forward): score
            for forward, pair in ((True, (a, b)), (False, (b, a)))
            for name, score in self._named(self.scores(Context(parse), *pair))
        }

    def _named(self, scores: Floats) -> Iterator[tuple[str, float]]:
        return zip(self.types, scores.tolist(), strict=True)
