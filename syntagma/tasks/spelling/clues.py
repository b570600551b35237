"""The evidence for each reading of a doubted word, as named numbers that `weights` combines."""

import math
import re
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

from rapidfuzz.distance import OSA

from syntagma.tasks.spelling.candidates import Candidate
from syntagma.tasks.spelling.keyboard import one_key_slip
from syntagma.tasks.spelling.lexicon import UNSEEN_FREQUENCY, Entry, Source
from syntagma.text.prose_words import Word

Clues = dict[str, float]

_LONGEST_ACRONYM = 5
_COMMON_FREQUENCY = -6.5
_COMMON_NAME_PRIOR = -6.2  # as weighted; that of a month, a weekday or a large country
_USUALLY_CAPITALISED = -0.1
_FUNCTION_WORD_PRIOR = -3.0
_INFLECTIONS = ("s", "es", "d", "ed", "ing")
_PREFIX = re.compile(
    "anti|auto|bio|co|cyber|de|dis|eco|hyper|inter|mega|meta|micro|mini|mis|multi|non|out|over"
    "|poly|post|pre|re|semi|sub|super|ultra|under|un"
)
_SUFFIXES = ("s", "ed", "ing", "er", "ers", "able", "ness", "less", "ish", "ify", "y", "ie")
_ALONE_CLUES = ("frequency", "prior", "split", "edits", "spoken_near", "sounds_near")
_SOURCE_CLUES = {source: f"from_{source.name.lower()}" for source in Source}


class Setting(NamedTuple):
    """What the text around a word says about it."""

    case: str  # lower, opening (a capital that a sentence needs), capital, upper or acronym
    capitals_beside: int
    strange_words_near: int


def case_of(word: Word, is_opening: bool) -> str:
    if word.text.isupper():
        return "acronym" if len(word.text) <= _LONGEST_ACRONYM else "upper"
    if word.text[0].isupper():
        return "opening" if is_opening else "capital"
    return "lower"


def form_clues(form: str, entry: Entry, novelty: float, dictionary: Container[str]) -> Clues:
    """For keeping a form, wherever it stands. `novelty` is its score as a string of letters."""
    if entry.source is Source.DICTIONARY:
        return {"from_dictionary": 1, "dictionary_frequency": entry.frequency}
    is_unseen = entry.source is Source.NONE
    return {
        _SOURCE_CLUES[entry.source]: 1,
        "frequency": entry.frequency - UNSEEN_FREQUENCY,
        "letters_if_unseen" if is_unseen else "letters_if_seen": novelty,
        "length_if_unseen" if is_unseen else "length_if_seen": len(form),
        "common": max(entry.frequency - _COMMON_FREQUENCY, 0),
        "short": len(form) <= 3,
        "accent": not form.isascii(),
        "derived": any(len(stem) > 3 and stem in dictionary for stem in _stems(form)),
        "two_words": any(
            form[:cut] in dictionary and form[cut:] in dictionary for cut in range(4, len(form) - 3)
        ),
    }


def is_prefix(form: str) -> bool:
    return _PREFIX.fullmatch(form) is not None


def _stems(form: str) -> Iterator[str]:
    """What the form may have been made from, by a prefix or a suffix that makes new words."""
    if prefix := _PREFIX.match(form):
        yield form[prefix.end() :]
    for suffix in _SUFFIXES:
        if form.endswith(suffix):
            yield form.removesuffix(suffix)


def setting_clues(word: Word, entry: Entry, setting: Setting) -> Clues:
    """For keeping a word where it stands."""
    clues: Clues = {"in_compound": word.in_compound, "strange_words": setting.strange_words_near}
    if setting.case == "lower":
        return {**clues, "name_in_lower_case": -entry.lowercase_share}
    is_known_name = entry.source > Source.UNEDITED_TEXT and entry.lowercase_share < -0.4
    return {
        **clues,
        f"{setting.case}_case": 1,
        "known_name": is_known_name,
        "seen_with_capital": entry.source is Source.UNEDITED_TEXT,
        "capitals_beside": setting.capitals_beside,
    }


def candidate_clues(
    form: str, candidate: Candidate, priors: Sequence[float], rivals: Container[str]
) -> Clues:
    """For another spelling of a form. `priors` has the prior of each of its words."""
    if len(priors) > 1:
        return _split_clues(candidate, priors)
    return _word_clues(form, candidate, rivals)


def _split_clues(candidate: Candidate, priors: Sequence[float]) -> Clues:
    return {
        "split": 1,
        "extra_splits": len(priors) - 2,
        "phrase_prior": candidate.prior,
        "split_off_function_word": max(priors) > _FUNCTION_WORD_PRIOR,
        "rarest_piece": min(priors),
    }


def _word_clues(form: str, candidate: Candidate, rivals: Container[str]) -> Clues:
    word = candidate.form
    edits = OSA.distance(form, word)
    distance = "near" if edits == 1 else "far"
    clues: Clues = {
        f"letters_{distance}": candidate.letters,
        f"sounds_{distance}": candidate.sounds,
        f"spoken_{distance}": candidate.letters if candidate.spoken is None else candidate.spoken,
        "pronounced": candidate.spoken is not None,
        "prior": candidate.prior,
        "length": len(word),
        "edits": edits,
        "edits_a_letter": edits / len(form),
        "other_first_letter": form[0] != word[0],
        "other_last_letter": form[-1] != word[-1],
        "shorter": max(len(form) - len(word), 0),
        "completed": edits > 1 and word.startswith(form),
        "added_inflection": _adds_inflection(form, word, rivals),
    }
    if edits == 1 and (slip := one_key_slip(form, word)):
        clues[slip] = 1
    return clues


def _adds_inflection(form: str, word: str, rivals: Container[str]) -> bool:
    """Whether the word is another candidate with an ending that was not typed."""
    return any(
        word.endswith(ending)
        and word.removesuffix(ending) in rivals
        and ending[-1] not in form[-2:]
        for ending in _INFLECTIONS
    )


def with_interactions(readings: list[Clues], is_alone: bool) -> list[Clues]:
    """Adds the clues whose worth depends on others. The first reading is the word as typed."""
    as_typed, *others = readings
    for clues in others:
        if "from_dictionary" in as_typed:
            clues["context_of_real_word"] = clues["context"]
        if "split" in clues:
            clues["frequency_of_run"] = as_typed.get("frequency", 0)
        elif "capital_case" in as_typed and clues["case"] > _USUALLY_CAPITALISED:
            clues["common_name"] = clues["prior"] > _COMMON_NAME_PRIOR and clues["length"] > 5
    if is_alone:
        # A word that is sent alone is more often a hard word spelled by ear than a slip of a key.
        for clues in readings:
            clues |= {f"{name}_alone": clues[name] for name in _ALONE_CLUES if name in clues}
    return readings


def case_clue(case: str, candidate: Candidate) -> float:
    """Log10 of how usual the typed word's case is for the candidate."""
    if case == "lower":
        return math.log10(candidate.lowercase_share)
    return math.log10(1 - candidate.lowercase_share) if case == "capital" else 0
