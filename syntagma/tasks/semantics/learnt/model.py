"""The learnt parser, as it is loaded and used."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from pydantic import BaseModel, Field

from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError
from syntagma.tasks.semantics.knowledge.base import KnowledgeBase
from syntagma.tasks.semantics.learnt.anchors import Anchors, Names, word_feature
from syntagma.tasks.semantics.learnt.pieces import NAME, join
from syntagma.tasks.semantics.learnt.scoring import (
    MAX_PIECES,
    Factors,
    Inventory,
    StoredPiece,
    encode,
    scores_of,
)
from syntagma.tasks.semantics.learnt.search import Outline, outline_of, search
from syntagma.tasks.semantics.learnt.training import probabilities_of
from syntagma.tasks.semantics.logic.terms import Constant, FormulaError, Term
from syntagma.tasks.semantics.parser import Failure, Meanings, SemanticParser
from syntagma.tasks.semantics.words import Word

_WIDTH = 100
_MAX_FORMULAS = 10


class LearntConfig(BaseModel):
    pieces: list[StoredPiece] = Field(min_length=1, max_length=MAX_PIECES)


class LearntParser(SemanticParser):
    seconds_per_word = 2e-4
    default_readings = 1

    def __init__(self, artifact: Artifact, knowledge: KnowledgeBase) -> None:
        self.knowledge = knowledge
        self._names = Names(knowledge)
        self._inventory = inventory = Inventory(artifact.config(LearntConfig).pieces)
        for piece, slots in zip(inventory.pieces, inventory.slots_of, strict=True):
            if piece != NAME and piece.free != {f"${n + 1}" for n in range(len(slots))}:
                raise InvalidArtifactError("A piece of the model does not match its holes.")
        features = artifact.strings("features")
        self._feature_ids = {name: number for number, name in enumerate(features)}
        shapes = zip(Factors._fields, inventory.weight_shapes(len(features)), strict=True)
        self._weights = Factors(*(artifact.bounded(n, np.float32, shape) for n, shape in shapes))

    def parse_words(self, text: str, words: Sequence[Word]) -> Meanings:
        anchors = Anchors(tuple(word.form for word in words), self._names)
        unknown = [
            text[word.start : word.end]
            for at, (word, stem) in enumerate(zip(words, anchors.stems, strict=True))
            if at not in anchors.named and word_feature(stem) not in self._feature_ids
        ]
        ranked = self._ranked(anchors) if len(unknown) < len(words) else []
        unknown = list(dict.fromkeys(unknown))
        if not ranked:
            reason = "No formula can be built from the words that the model knows."
            return Meanings(failure=Failure(reason, words[0].start, words[-1].end, (), unknown))
        warnings = []
        if unknown:
            listed = ", ".join(repr(word[:40]) for word in unknown)
            warnings.append(f"Neither the training questions nor the facts have: {listed}.")
        return Meanings([term for term, _ in ranked], [p for _, p in ranked], warnings=warnings)

    def _ranked(self, anchors: Anchors) -> list[tuple[Term, float]]:
        """Each formula with its share of the probability of all that the search found."""
        scores = scores_of(self._inventory, self._weights, encode(anchors, self._feature_ids))
        derivations = search(self._inventory, scores, anchors, _WIDTH).finished
        if not derivations:
            return []
        outlines: dict[Outline, float] = defaultdict(float)
        shares = probabilities_of(np.array([each.score for each in derivations])).tolist()
        for derivation, share in zip(derivations, shares, strict=True):
            outlines[outline_of(derivation, anchors)] += share
        formulas: dict[Term, float] = defaultdict(float)
        for outline in sorted(outlines, key=lambda each: -outlines[each])[:_MAX_FORMULAS]:
            with suppress(FormulaError):
                formulas[self._formula(outline)] += outlines[outline]
        return sorted(formulas.items(), key=lambda item: -item[1])

    def _formula(self, outline: Outline) -> Term:
        pieces, slots = self._inventory.pieces, self._inventory.slots_of
        return join(
            [
                (pieces[piece] if value is None else Constant(value), len(slots[piece]))
                for piece, value in outline
            ]
        )
