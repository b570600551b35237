"""The served lexicon: a word's lemma by look-up, or else by analogy with the listed words."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import compress
from typing import Literal, NamedTuple

import numpy as np
from pydantic import BaseModel

from syntagma.core.algorithm import Dependencies
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError
from syntagma.tasks.parsing.lemma_rules import LemmaRule
from syntagma.tasks.parsing.lexicon.endings import rules_for
from syntagma.tasks.parsing.lexicon.entries import agreement
from syntagma.tasks.parsing.lexicon.slips import meant_spellings
from syntagma.tasks.parsing.parser import Tag

NAME = "PROPN"

Separator = Literal[",", ".", "'"]

_COMMON_NOUN = "NOUN"
_WORD = re.compile(r"[^\W\d_]+(?:[-'][^\W\d_]+)*")
_SHORTEST_STEM = 3
_SHORTEST_SHOUT = 4  # a shorter name in capitals is likely an acronym, as "WHO" is

_agreement = lru_cache(maxsize=20_000)(agreement)


class Reading(NamedTuple):
    """One way to read a form. The rule applies to the form in lower case."""

    upos: str
    feats: str
    deprel: str
    rule: LemmaRule


class Inflection(BaseModel):
    """The forms that have one part of speech and the same features, such as plural nouns."""

    upos: str
    feats: str
    endings: dict[str, LemmaRule]


class LexiconConfig(BaseModel):
    readings: list[Reading]
    ambiguities: list[list[int]]  # all the readings of some form, the likeliest first
    inflections: list[Inflection]
    thousands_separator: Separator | None = None


class Lexicon:
    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        config = artifact.config(LexiconConfig)
        numbers = {number for own in config.ambiguities for number in own}
        if not numbers <= set(range(len(config.readings))):
            raise InvalidArtifactError("A form of the lexicon points past its list of readings.")
        ambiguities = [[config.readings[number] for number in own] for own in config.ambiguities]
        forms = artifact.strings("forms")
        of_form = artifact.array(
            "ambiguities", np.int32, (len(forms),), within=range(len(ambiguities))
        )
        self._readings = dict(zip(forms, map(ambiguities.__getitem__, of_form), strict=True))
        self._common = set(compress(forms, artifact.array("common", np.bool_, (len(forms),))))
        self._separator = config.thousands_separator or ""
        self._grouped = re.compile(
            rf"\d{{1,3}}(?:{re.escape(self._separator)}\d{{3}})+(?:[.,]\d+)?"
        )
        self._inflections: dict[str, list[Inflection]] = {}
        for inflection in config.inflections:
            self._inflections.setdefault(inflection.upos, []).append(inflection)

    def lists(self, word: str, upos: str | None = None) -> bool:
        """Whether the word is listed, in any letter case, and with `upos` if that is given."""
        return any(upos in (None, own.upos) for own in self._readings.get(word.lower(), ()))

    def lemmas(self, word: str) -> list[str]:
        """In lower case, the lemma of each listed reading of the word, the likeliest first."""
        lower = word.lower()
        readings = self._readings.get(lower, ())
        return list(dict.fromkeys(own.rule.apply(lower).lower() for own in readings))

    def lemma(self, word: str, tag: Tag, guess: str | None = None, deprel: str = "_") -> str:
        """`word` is normalised. `guess` is the parser's own, from the edits of its treebank."""
        lower = word.lower()
        readings = self._readings.get(lower, [])
        if deprel != "_":
            readings = [own for own in readings if own.deprel in ("_", deprel)]
        if tag.upos == NAME:
            if not readings and not _WORD.fullmatch(word):
                is_address = "/" in word or "@" in word  # whose case may matter
                return guess if guess == lower and not is_address else word
            return _name_case(word, self._of_name(lower, tag, readings), readings)
        lemma = self._of_word(word, tag, readings, guess or lower)
        return _name_case(word, lemma, readings) if is_name(tag) else lemma

    def _of_word(self, word: str, tag: Tag, readings: Sequence[Reading], guess: str) -> str:
        lower = word.lower()
        if not readings:
            return self._of_unlisted(word, tag, guess)
        if tagged := [own for own in readings if own.upos == tag.upos]:
            best = _best(tagged, tag)
        elif others := [own for own in readings if own.upos != NAME]:
            # The tag is likely wrong, as rare forms are the hardest to tag.
            best = max(others, key=lambda own: _agreement(own.feats, tag.feats) > 0)
        else:
            return _case_of_guess(lower, guess) if word.isupper() else word
        if _agreement(best.feats, tag.feats) < 0 and _is_acronym(word, readings):
            return _case_of_guess(lower, guess)  # a singular "AIDS" is not a form of "aid"
        return best.rule.apply(lower)

    def _of_unlisted(self, word: str, tag: Tag, guess: str) -> str:
        lower = word.lower()
        if self._separator and self._grouped.fullmatch(word):
            return word.replace(self._separator, "")
        head, _, tail = word.rpartition("-")
        if head and _WORD.fullmatch(word) and (readings := self._readings.get(tail.lower())):
            head = head.lower() if head.istitle() else head
            return f"{head}-{self._of_word(tail, tag, readings, tail.lower())}"
        stem = self._stem(lower, tag).removesuffix("'") or lower
        if self.lists(stem):
            return stem
        if meant := self._meant(word):
            return self._of_word(meant, tag, self._readings[meant], meant)
        has_analogy = tag.upos in self._inflections and _WORD.fullmatch(word)
        if not has_analogy and (guess.lower() == lower or self.lists(guess)):
            return guess
        if stem != lower:
            return stem
        # A capital on a word that no dictionary has is likelier a name's than a sentence's.
        keeps_case = tag.upos == _COMMON_NOUN and word.isalpha() and not word.isupper()
        return word if keeps_case else _case_of_guess(lower, guess)

    def _meant(self, word: str) -> str | None:
        if not self._common or not word.isalpha():
            return None
        return next(filter(self._common.__contains__, meant_spellings(word.lower())), None)

    def _of_name(self, lower: str, tag: Tag, readings: Sequence[Reading]) -> str:
        """A name keeps its letters, but for an ending that its tag accounts for."""
        nouns = [own for own in readings if own.upos in (NAME, _COMMON_NOUN)]
        inflected = [own for own in nouns if _agreement(own.feats, tag.feats) > 0]
        if chosen := inflected or [own for own in nouns if own.upos == NAME]:
            return _best(chosen, tag).rule.apply(lower)
        stem = lower if readings else self._stem(lower, tag._replace(upos=_COMMON_NOUN))
        return stem.removesuffix("'") if lower.startswith(stem) else lower

    def _stem(self, lower: str, tag: Tag) -> str:
        """By the longest ending whose rule gives a listed word, or else by the longest of all."""
        inflections = self._inflections.get(tag.upos, ())
        scores = [_agreement(inflection.feats, tag.feats) for inflection in inflections]
        best = max(scores, default=0)
        stems = [
            stem
            for inflection, score in zip(inflections, scores, strict=True)
            if score == best and score >= 0
            for rule in rules_for(lower, inflection.endings)
            if len(stem := rule.apply(lower).lower()) >= _SHORTEST_STEM
        ]
        listed = (stem for upos in (tag.upos, None) for stem in stems if self.lists(stem, upos))
        return next(listed, stems[0] if stems else lower)


def is_name(tag: Tag) -> bool:
    """Penn tags mark every word of a name, such as the adjective in "Oval Office"."""
    return tag.upos == NAME or tag.xpos.startswith("NNP")


def _best(readings: Sequence[Reading], tag: Tag) -> Reading:
    return max(readings, key=lambda reading: _agreement(reading.feats, tag.feats))


def _case_of_guess(lower: str, guess: str) -> str:
    return guess if guess.lower() == lower else lower


def _is_acronym(word: str, readings: Sequence[Reading]) -> bool:
    return word.isupper() and any(own.rule.apply(word.lower()) == word for own in readings)


def _name_case(word: str, lemma: str, readings: Sequence[Reading]) -> str:
    """The writer's capitals stand, unless the word has none, or is a listed one all in capitals."""
    if word.islower():
        return word[: len(lemma)] if lemma.isupper() else lemma
    is_shouted = word.isupper() and len(word) >= _SHORTEST_SHOUT
    if is_shouted and readings and not _is_acronym(word, readings):
        return lemma.capitalize() if lemma.islower() else lemma
    if word.lower().startswith(lemma.lower()):
        return word[: len(lemma)]
    return lemma.upper() if word.isupper() and lemma.islower() else lemma[0].upper() + lemma[1:]
