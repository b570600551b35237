"""The labeller `transformer` as it is served: one pass of the base, then a head for each step."""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np
from pydantic import BaseModel, Field

from syntagma.core.algorithm import Dependencies
from syntagma.core.arrays import Floats
from syntagma.core.artifact import Artifact
from syntagma.neural.pairs.dense import Dense
from syntagma.neural.pairs.grid import Anchors
from syntagma.neural.pairs.scorer import PAIRS, PairScorer, PairSizes
from syntagma.neural.transformer.matrices import StoredMatrix
from syntagma.neural.transformer.runner import load_runner
from syntagma.numeric.probability import softmax
from syntagma.tasks.roles.decoding import scored_spans
from syntagma.tasks.roles.descriptions import describe_role
from syntagma.tasks.roles.frames import WORD_CLASSES, Candidate, Frame, Frames
from syntagma.tasks.roles.labeller import Argument, Predicate, RoleLabeller

SIZES = PairSizes(word=256, pair=128, hidden=110)
SENSE_SIZE = 48
REACH = 64  # words to either side of a predicate; 2 in 10,000 arguments of EWT go further
MAX_ROLES = 500

_NUMBERED = {f"ARG{number}" for number in range(7)}


class RoleConfig(BaseModel):
    roles: list[str] = Field(min_length=2, max_length=MAX_ROLES + 1)  # the predicate's own first


class TransformerLabeller(RoleLabeller):
    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        self.tokenizer, self._base = dependencies["tokenizer"], dependencies["base"]
        self.frames = Frames.read(artifact, dependencies.get("lexicon"))
        self._roles = artifact.config(RoleConfig).roles
        self._runner = load_runner(artifact, dependencies, for_words=True)
        self.seconds_per_word = self._runner.seconds_per_word
        self._pairs = PairScorer(artifact.part(PAIRS), 2 * len(self._roles) + 1)

        size, traits = self._pairs.sizes.word, artifact.strings("trait_names")
        self._trait_rows = {trait: row for row, trait in enumerate(traits)}
        self._traits = StoredMatrix.read(artifact, "traits", len(traits), SENSE_SIZE)[:]
        self._classes = StoredMatrix.read(artifact, "classes", WORD_CLASSES, size)[:]
        self._words = Dense(artifact, "words", self._runner.width, size)
        self._predicate = Dense(artifact, "predicate", size, 1)
        self._gloss = Dense(artifact, "gloss", self._base.config.hidden_size, SENSE_SIZE)
        self._query = Dense(artifact, "query", size, SENSE_SIZE)
        self._view = Dense(artifact, "sense", SENSE_SIZE, size)
        self._sense = cache(self._sense_of)  # bounded by the number of aliases

    def label(self, sentences: Sequence[Sequence[str]]) -> list[list[Predicate]]:
        readings = [self._runner.pieces.read_words(words) for words in sentences]
        states = self._runner.first_pieces_of_each(readings)
        return [
            list(self._predicates(words, np.concatenate([*own])))
            for words, own in zip(sentences, states, strict=True)
        ]

    def _predicates(self, words: Sequence[str], states: Floats) -> Iterator[Predicate]:
        vectors = np.maximum(
            self._words(states) + self._classes[self.frames.word_classes(words)], 0
        )
        at = np.flatnonzero(self._predicate(vectors) > 0)
        if not len(at):
            return
        queries, places = self._query(vectors[at]), at.tolist()
        chosen = [self._choose(words, *own) for own in zip(places, queries, strict=True)]
        views = vectors[at] + self._view(np.stack([sense for _, sense in chosen]))
        anchors = Anchors.within(at, 0, len(words), REACH)
        scored = self._pairs.scores(vectors, views, anchors)
        for place, first, (frame, _), scores in zip(
            places, anchors.firsts.tolist(), chosen, scored, strict=True
        ):
            end, arguments = self._spans(scores, place, first, frame)
            roleset = frame.roleset if frame else f"{self.frames.guess_lemma(words[place])}.01"
            yield Predicate(
                place, end, roleset, frame.name if frame and frame.name else None, arguments
            )

    def _spans(
        self, scores: Floats, at: int, offset: int, frame: Frame | None
    ) -> tuple[int, list[Argument]]:
        """The end of the predicate, and its arguments. `scores` start at the word `offset`."""
        predicate_end, arguments = at + 1, []
        for (first, end, role), score in scored_spans(softmax(scores), at - offset):
            if role:
                name = self._roles[role]
                described = describe_role(name, frame)
                arguments.append(Argument(offset + first, offset + end, name, described, score))
            else:
                predicate_end = offset + end
        return predicate_end, _without_repeats(arguments)

    def _choose(self, words: Sequence[str], at: int, query: Floats) -> tuple[Frame | None, Floats]:
        candidates = self.frames.candidates(words, at)
        if not candidates:  # the lexicon may lack the form, as it does "re-ran" of "rerun"
            lemma = self.frames.guess_lemma(words[at]).replace("-", "")
            candidates = self.frames.candidates([lemma, *words[at + 1 :]], 0)
        if not candidates:
            return None, np.zeros(SENSE_SIZE, np.float32)
        best = max(candidates, key=lambda own: float(self._sense(own) @ query))
        return self.frames.frames[best.frame], self._sense(best)

    def _sense_of(self, candidate: Candidate) -> Floats:
        rows = map(self._trait_rows.get, self.frames.traits(candidate))
        summed: Floats = self._traits[[row for row in rows if row is not None]].sum(axis=0)
        return summed + self._gloss(self.frames.frames[candidate.frame].gloss(self._base))


def _without_repeats(arguments: Sequence[Argument]) -> list[Argument]:
    """In PropBank a predicate has each numbered role once, so only the likeliest span keeps it."""
    best = {own.role: own for own in sorted(arguments, key=lambda own: own.score)}
    return [own for own in arguments if own.role not in _NUMBERED or own is best[own.role]]
