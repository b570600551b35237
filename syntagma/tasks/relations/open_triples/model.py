"""Extracts open triples, and scores each by logistic regression."""

from collections.abc import Iterator

import numpy as np
from pydantic import BaseModel, Field

from syntagma.core.algorithm import Dependencies
from syntagma.core.artifact import Artifact
from syntagma.numeric.probability import probabilities
from syntagma.tasks.parsing.parser import DependencyParser, Parse
from syntagma.tasks.relations.candidates import Arguments, CandidateFinder
from syntagma.tasks.relations.extractor import Fact, Mention, Passage, RelationExtractor
from syntagma.tasks.relations.open_triples.confidence import FEATURES, features
from syntagma.tasks.relations.open_triples.phrases import Triple, normal_form, triples
from syntagma.tasks.relations.passages import sentence_of
from syntagma.tasks.relations.rows import Directed
from syntagma.text.segmentation import Segmentation


class ReVerbConfig(BaseModel):
    threshold: float = Field(gt=0, le=1)


class ReVerb(RelationExtractor):
    types = ()

    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        self.threshold = artifact.config(ReVerbConfig).threshold
        self.parser: DependencyParser = dependencies["parser"]
        self.tokenizer = self.parser.tokenizer
        self._names = CandidateFinder(self.parser, dependencies.get("entities"), Arguments.NAMES)
        self.seconds_per_word = self._names.seconds_per_word
        self._weights = artifact.bounded("weights", np.float32, (FEATURES,))
        self._bias = artifact.bounded("bias", np.float32, (1,))
        self._phrases = frozenset(artifact.strings("phrases")) if "phrases" in artifact else None

    def scored(self, parse: Parse) -> Iterator[tuple[Triple, float]]:
        for triple in triples(parse):
            if self._phrases is None or normal_form(parse, triple.phrase) in self._phrases:
                logit = np.array([features(triple, parse)]) @ self._weights + self._bias
                yield triple, float(probabilities(logit[None], multi_label=True)[0, 0])

    def extract(self, text: Segmentation, min_score: float) -> Iterator[Passage]:
        for place, parse, names in self._names.find(text):
            # An argument that is just a name or a pronoun is that mention, and can be resolved.
            named = {own[:2]: own for own in names}
            facts = [
                Fact(
                    _wording(text, place, parse, phrase),
                    named.get(subject[:2], subject).moved(place.start),
                    named.get(object_[:2], object_).moved(place.start),
                    score,
                    phrase.moved(place.start),
                )
                for (subject, phrase, object_), score in self.scored(parse)
                if score >= min_score
            ]
            yield Passage(place, [own.moved(place.start) for own in names], facts)

    def judge(self, text: Segmentation, a: Mention, b: Mention) -> dict[Directed, float]:
        sentence, first = sentence_of(text, a)
        a, b = a.moved(-first), b.moved(-first)
        return {
            Directed(fact.type, forward): fact.score
            for passage in self.extract(sentence, 0)
            for fact in passage.facts
            for forward, (subject, object_) in ((True, (a, b)), (False, (b, a)))
            if fact.subject.overlaps(subject) and fact.object.overlaps(object_)
        }


def _wording(text: Segmentation, place: range, parse: Parse, phrase: Mention) -> str:
    """Without markup or line breaks, and with "didn't" in one piece."""
    return "".join(
        parse.words[word]
        if word == phrase.first or text.starts[place[word]] == text.ends[place[word - 1]]
        else f" {parse.words[word]}"
        for word in range(phrase.first, phrase.end)
    )
