"""The noisy-channel speller (Kernighan et al. 1990) of release 0.1.0. Scores are in log10.

A typed word is changed when another word, times the chance of mistyping it so, explains it better
than the word itself does. A word that the dictionary lacks is given the benefit of a character
model, so that new terms which look like words are kept.
"""

from collections.abc import Collection, Sequence

import numpy as np

from syntagma.core.algorithm import Dependencies
from syntagma.core.arrays import Floats
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError, TooLargeError
from syntagma.core.work import checked, expect
from syntagma.tasks.lm.interface import TokenPredictor
from syntagma.tasks.lm.model import LanguageModel
from syntagma.tasks.spelling.candidates import Candidate, Ranking, Suggester
from syntagma.tasks.spelling.checker import MAX_SUGGESTIONS, Correction, SpellChecker
from syntagma.tasks.spelling.context import context_gains
from syntagma.tasks.spelling.dictionary import LOWEST_SCORE
from syntagma.text.prose_words import (
    Word,
    dictionary_form,
    find_words,
    opens_sentence,
    written_like,
)

MAX_DIFFERENT_WORDS = 10_000  # to be checked in one call
MAX_WORDS = 50_000
SECONDS_A_COMPARISON = 5e-9  # of a typed word with a word of the dictionary

# What is added to the score of a word as typed. Tuned on English, with the default ranking.
_NEW_WORD_ODDS = -3.6
_REAL_WORD_ODDS = 1.7
_NAME_ODDS = 4.5
_OPENING_ODDS = 1.5
_ACRONYM_ODDS = 7.0
_COMPOUND_ODDS = 1.5
_ACCENT_ODDS = 3.0

_LONGEST_ACRONYM = 5


class Speller(SpellChecker):
    seconds_per_word = 1e-6

    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        if "lm" not in dependencies:
            raise InvalidArtifactError("The speller needs a language model, but names none.")
        self._lm: TokenPredictor = dependencies["lm"]
        self._ranking = artifact.config(Ranking)
        self._suggester = Suggester(artifact, self._ranking, self._lm)
        self._novelty = LanguageModel(artifact.part("novelty"), {})
        self._alphabet = frozenset("".join(self._suggester.words))

    def knows(self, form: str) -> bool:
        return form in self._suggester.numbers

    def check(
        self, texts: Sequence[str], *, real_words: bool = False, accept: Collection[str] = ()
    ) -> list[list[Correction]]:
        accepted = {word.form for entry in accept for word in find_words(dictionary_form(entry))}
        doubted = self._doubted(texts, real_words, accepted)
        forms = list(dict.fromkeys(word.form for words in doubted for word in words))
        check_amount(0, len(forms))
        expect(len(forms) * len(self._suggester.words) * SECONDS_A_COMPARISON)
        suggested = self._suggester.suggest(forms, MAX_SUGGESTIONS)
        choices = {
            form: [Candidate(form, score), *others]
            for form, score, others in zip(forms, self._as_typed(forms), suggested, strict=True)
        }
        return [
            self._correct(text, words, [choices[word.form] for word in words]) if words else []
            for text, words in zip(checked(texts), doubted, strict=True)
        ]

    def _doubted(
        self, texts: Sequence[str], real_words: bool, accepted: set[str]
    ) -> list[list[Word]]:
        doubted: list[list[Word]] = []
        total = 0
        for text in texts:
            doubted.append([])
            for word in checked(find_words(text)):
                form = word.form
                if form in accepted or (self.knows(form) and not real_words):
                    continue
                if len(form) > 1 and self._alphabet.issuperset(form):
                    doubted[-1].append(word)
                    total += 1
                    check_amount(total, 0)
        return doubted

    def _as_typed(self, forms: Sequence[str]) -> list[float]:
        """How well each form explains itself."""
        novelties = self._novelty.score(forms).totals().log10_probs.clip(5 * LOWEST_SCORE, 0)
        return [
            self._suggester.prior(form) + _REAL_WORD_ODDS
            if self.knows(form)
            else novelty + _NEW_WORD_ODDS
            for form, novelty in zip(forms, novelties.tolist(), strict=True)
        ]

    def _correct(
        self, text: str, words: Sequence[Word], choices: Sequence[Sequence[Candidate]]
    ) -> list[Correction]:
        written = [
            [written_like(choice.form, word.text) for choice in of_word]
            for word, of_word in zip(checked(words), choices, strict=True)
        ]
        gains = context_gains(self._lm, text, words, written)
        corrections = []
        for word, of_word, spellings, gain in zip(
            checked(words), choices, written, gains, strict=True
        ):
            scores = np.array([choice.score for choice in of_word])
            scores += self._ranking.lm_weight * (gain + _case_scores(word, text, of_word))
            scores[0] += self._ranking.caution + _odds_of_keeping(word, text)
            ranked = np.argsort(-scores, kind="stable").tolist()
            if ranked[0]:
                suggestions = [spellings[choice] for choice in ranked if choice]
                corrections.append(Correction(word.start, word.end, suggestions))
        return corrections


def _case_scores(word: Word, text: str, choices: Sequence[Candidate]) -> Floats:
    """How usual the typed word's case is for each choice."""
    shares: Floats = np.array([choice.lowercase_share for choice in choices])
    if word.text.islower():
        return np.log10(shares)
    is_telling = not word.text.isupper() and not opens_sentence(word, text)
    return np.log10(1 - shares) if is_telling else np.zeros(len(choices))


def _odds_of_keeping(word: Word, text: str) -> float:
    """Acronyms, names, loan words and parts of compounds are often rightly unknown."""
    odds = _COMPOUND_ODDS * word.in_compound + _ACCENT_ODDS * (not word.form.isascii())
    if word.text.isupper():
        return odds + (_ACRONYM_ODDS if len(word.text) <= _LONGEST_ACRONYM else _NAME_ODDS)
    if word.text[0].isupper():
        return odds + (_OPENING_ODDS if opens_sentence(word, text) else _NAME_ODDS)
    return odds


def check_amount(words: int, different: int) -> None:
    if words > MAX_WORDS:
        raise _too_many(f"{MAX_WORDS:,} words")
    if different > MAX_DIFFERENT_WORDS:
        raise _too_many(f"{MAX_DIFFERENT_WORDS:,} different words")


def _too_many(limit: str) -> TooLargeError:
    return TooLargeError(
        f"texts: more than {limit} need checking, which is the limit. Send less text at once."
    )
