"""What a typed word may have been meant as, before its context is heard. Scores are in log10."""

from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from pydantic import BaseModel, ConfigDict, Field
from rapidfuzz.distance import OSA, Indel
from rapidfuzz.process import cdist

from syntagma.core.arrays import Ints
from syntagma.core.artifact import Artifact
from syntagma.core.work import batched, checked
from syntagma.numeric.top_k import largest
from syntagma.tasks.lm.interface import TokenPredictor
from syntagma.tasks.spelling.channel import Channel
from syntagma.tasks.spelling.dictionary import Dictionary, word_priors
from syntagma.tasks.spelling.phonetic import phonetic_keys

MISSING_SPACE = -2.2

_SHORTLIST = 80
_WORDS_AT_ONCE = 64
_OTHER_FIRST_SOUND = -2.0
_ONE_KEY_SOUND = -1.5  # a slip of the finger may sound like anything


class Ranking(BaseModel):
    """How evidence is weighed against the error model of letters, which has weight 1."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    sound_weight: float = Field(
        0.5, ge=0, le=10, description="The weight of the error model over phonetic keys."
    )
    lm_weight: float = Field(1.3, ge=0, le=10, description="The weight of the language model.")
    caution: float = Field(
        0, ge=-50, le=50, description="Log10 odds added in favour of keeping a word as typed."
    )


class Candidate(NamedTuple):
    form: str
    score: float
    lowercase_share: float = 0.5
    # The weighted parts of the score.
    letters: float = 0
    sounds: float = 0
    prior: float = 0
    spoken: float | None = None  # by the error model of pronunciations, if there is one


class Suggester:
    def __init__(self, artifact: Artifact, ranking: Ranking, lm: TokenPredictor) -> None:
        self.words, priors, lowercase_shares = Dictionary.load(artifact)
        self.numbers = {word: number for number, word in enumerate(self.words)}
        self._priors = ranking.lm_weight * priors
        self._lowercase_shares = np.clip(10**lowercase_shares, 0.001, 0.999)
        self._rarities = np.rint(-2 * priors).astype(np.int16)
        self._keys = phonetic_keys(self.words)
        self._first_sounds = np.array([_first_sound(key) for key in self._keys], np.int32)
        self._letters = Channel(artifact.part("letters"))
        self._sounds = Channel(artifact.part("sounds"))
        self._ranking, self._lm = ranking, lm

    def prior(self, form: str) -> float:
        return float(self._priors[self.numbers[form]])

    def suggest(self, forms: Sequence[str], count: int) -> Iterator[list[Candidate]]:
        """For each form, the `count` likeliest other spellings, best first."""
        for batch in checked(batched(forms, _WORDS_AT_ONCE)):
            keys = phonetic_keys(batch)
            shortlists, splits = self._shortlists(batch, keys), self._splits(batch)
            for form, key, numbers, split in zip(batch, keys, shortlists, splits, strict=True):
                candidates = [*self._edits(form, key, numbers, count), *split]
                yield sorted(candidates, key=lambda each: -each.score)[:count]

    def _shortlists(self, forms: Sequence[str], keys: Sequence[str]) -> Iterator[Ints]:
        """The whole dictionary is ranked roughly, by edit distances and frequency."""
        edits = cdist(forms, self.words, scorer=Indel.distance, dtype=np.int16)
        edits += cdist(keys, self._keys, scorer=Indel.distance, dtype=np.int16)
        for key, row in zip(keys, edits, strict=True):
            costs = 2 * (row + (self._first_sounds != _first_sound(key))) + self._rarities
            yield largest(-costs, _SHORTLIST)

    def _edits(self, form: str, key: str, numbers: Ints, count: int) -> list[Candidate]:
        numbers = numbers[numbers != self.numbers.get(form, -1)]
        words = [self.words[number] for number in numbers.tolist()]
        sounds = self._sounds.score(key, [self._keys[number] for number in numbers.tolist()])
        sounds += _OTHER_FIRST_SOUND * (self._first_sounds[numbers] != _first_sound(key))
        one_key = cdist([form], words, scorer=OSA.distance, score_cutoff=1)[0] == 1
        sounds[one_key] = np.maximum(sounds[one_key], _ONE_KEY_SOUND)
        letters, priors = self._letters.score(form, words), self._priors[numbers]
        sounds *= self._ranking.sound_weight
        scores = letters + sounds + priors
        best = largest(scores, count)
        parts = np.array([letters, sounds, priors])[:, best].T.tolist()
        return [
            Candidate(words[at], scores[at], self._lowercase_shares[numbers[at]], *own)
            for at, own in zip(best.tolist(), parts, strict=True)
        ]

    def _splits(self, forms: Sequence[str]) -> list[list[Candidate]]:
        """Each form as words that ran together."""
        splits = [self._phrases(form) for form in forms]
        phrases = [phrase for of_form in splits for phrase in of_form]
        priors = iter(self._ranking.lm_weight * word_priors(self._lm, phrases))
        return [
            [
                Candidate(phrase, MISSING_SPACE + prior, prior=prior)
                for phrase, prior in zip(of_form, priors, strict=False)
            ]
            for of_form in splits
        ]

    def _phrases(self, form: str) -> list[str]:
        return two_word_splits(form, self.numbers)


def two_word_splits(form: str, words: Container[str]) -> list[str]:
    cuts = (cut for cut in range(1, len(form)) if form[:cut] in words and form[cut:] in words)
    return [f"{form[:cut]} {form[cut:]}" for cut in cuts]


def _first_sound(key: str) -> int:
    return ord(key[0]) if key else 0
