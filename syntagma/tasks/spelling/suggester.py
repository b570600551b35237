"""Candidates for the careful speller: by pronunciation too, and split into any number of words."""

from math import isnan, log10

import numpy as np

from syntagma.core.arrays import Ints
from syntagma.core.artifact import Artifact
from syntagma.tasks.lm.interface import TokenPredictor
from syntagma.tasks.spelling.candidates import Candidate, Ranking, Suggester
from syntagma.tasks.spelling.dictionary import LOWEST_SCORE
from syntagma.tasks.spelling.lexicon import Entry, Source
from syntagma.tasks.spelling.pronunciation import Pronunciations
from syntagma.tasks.spelling.spaces import best_split, piece_prior

_MAX_LOSS_BY_SOUND = 2.0  # a slip of the finger may sound like anything


class CarefulSuggester(Suggester):
    def __init__(self, artifact: Artifact, ranking: Ranking, lm: TokenPredictor) -> None:
        super().__init__(artifact, ranking, lm)
        self._unweighted = artifact.array("priors", np.float32, (None,)).clip(LOWEST_SCORE, 0)
        size = len(self.words)
        is_suspect = artifact.array("suspects", np.uint8, (size,))
        self.suspects = frozenset(self.words[at] for at in np.flatnonzero(is_suspect).tolist())
        has_sounds = "pronunciations" in artifact
        self._said = Pronunciations(artifact.part("pronunciations"), size) if has_sounds else None

    def word_prior(self, form: str) -> float | None:
        number = self.numbers.get(form)
        return None if number is None else self._unweighted.item(number)

    def piece_priors(self, phrase: str) -> list[float]:
        return [self._unweighted.item(self.numbers[piece]) for piece in phrase.split()]

    def entry(self, form: str) -> Entry:
        number = self.numbers[form]
        share = log10(self._lowercase_shares[number])
        return Entry(Source.DICTIONARY, self._unweighted.item(number), share)

    def _edits(self, form: str, key: str, numbers: Ints, count: int) -> list[Candidate]:
        """Twice as many as are asked for, scored half by letters and half by pronunciation."""
        candidates = super()._edits(form, key, numbers, 2 * count)
        if self._said is None or not candidates:
            return candidates
        scores = self._said.score(form, [self.numbers[each.form] for each in candidates])
        return [
            each if isnan(spoken) else _as_said(each, spoken)
            for each, spoken in zip(candidates, scores.tolist(), strict=True)
        ]

    def _phrases(self, form: str) -> list[str]:
        phrases = [
            phrase
            for phrase in super()._phrases(form)
            if all(piece_prior(piece, self.word_prior) is not None for piece in phrase.split())
        ]
        pieces = best_split(form, self.word_prior)
        return [*phrases, " ".join(pieces)] if len(pieces) > 2 else phrases


def _as_said(candidate: Candidate, spoken: float) -> Candidate:
    gain = max(spoken - candidate.letters, -_MAX_LOSS_BY_SOUND) / 2
    form, score, share, letters, sounds, prior, _ = candidate
    return Candidate(form, score + gain, share, letters, sounds, prior, spoken)
