"""A log-linear model that turns the clues for each reading of a word into probabilities."""

from collections.abc import Mapping, Sequence
from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from syntagma.tasks.spelling.clues import Clues

ENGLISH_WEIGHTS = {
    "accent": 3.27,
    "acronym_case": 2.31,
    "added_inflection": -0.2,
    "capital_case": 3.28,
    "capitals_beside": -0.39,
    "case": 0.33,
    "common": 0.19,
    "completed": -0.1,
    "context": 0.5,
    "derived": 0.17,
    "dictionary_frequency": 0.54,
    "edits": -0.11,
    "edits_a_letter": -0.05,
    "edits_alone": 0.28,
    "extra_far_key": -0.52,
    "extra_near_key": 0.09,
    "extra_splits": -0.51,
    "far_key": -0.31,
    "first_is_a_prefix": -0.89,
    "frequency": 0.57,
    "frequency_alone": -0.02,
    "from_dictionary": 0.51,
    "from_edited_text": -2.47,
    "from_none": -1.23,
    "from_rare_word_list": -2.71,
    "from_recorded_slip": -4.51,
    "from_unedited_text": -2.59,
    "in_compound": 2.23,
    "joined": -2.93,
    "known_name": -0.05,
    "length_if_seen": -0.21,
    "length_if_unseen": -0.33,
    "letters_far": 0.41,
    "letters_if_seen": 0.09,
    "letters_if_unseen": 0.33,
    "letters_near": 0.45,
    "missed_apostrophe": 1.99,
    "missed_key": 0.4,
    "moved_space": -2.18,
    "name_in_lower_case": -0.2,
    "near_key": 0.26,
    "opening_case": 0.94,
    "other_first_letter": -0.56,
    "other_last_letter": -0.19,
    "phrase_prior": 0.48,
    "phrase_prior_alone": 0.34,
    "piece_is_a_slip": -0.11,
    "prior": 0.67,
    "prior_alone": -0.15,
    "pronounced": 0.35,
    "rarest_piece": 0.45,
    "respaced_context": 0.26,
    "respaced_phrase_prior": 0.61,
    "respaced_prior": 0.08,
    "second_has_capital": -2.04,
    "seen_with_capital": -0.41,
    "short": -0.76,
    "shorter": -0.11,
    "sounds_far": 0.22,
    "sounds_near": 0.02,
    "sounds_near_alone": 0.7,
    "split": -1.82,
    "split_off_function_word": 2.11,
    "spoken_far": 0.4,
    "spoken_near": 0.08,
    "spoken_near_alone": 0.05,
    "strange_words": 0.48,
    "swapped_keys": 0.64,
    "two_words": 0.24,
    "unknown_pieces": 0.08,
    "upper_case": 1.55,
}
"""Log10 odds for a unit of each clue, as models/en-speller/tuning.py fits them."""


class Judgement(BaseModel):
    """Stored with each speller, so that later tuning changes no stored model's answers."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    weights: Mapping[str, Annotated[float, Field(ge=-100, le=100)]] = ENGLISH_WEIGHTS
    min_confidence: float = Field(0.6, ge=0, le=1)  # in a suggestion, for it to be applied
    min_doubt: float = Field(0.1, ge=0, le=1)  # of a word, for suggestions to be listed
    # Whoever sends one word is asking about that word, and cannot be flooded with suggestions.
    min_doubt_alone: float = Field(0.005, ge=0, le=1)

    def probabilities(self, readings: Sequence[Clues], caution: float) -> list[float]:
        """The first reading is the text as typed, which `caution` favours."""
        weight = self.weights.get
        scores = [sum(weight(name, 0) * value for name, value in each.items()) for each in readings]
        scores[0] += caution
        best = max(scores)
        odds = [10 ** (score - best) for score in scores]
        total = sum(odds)
        return [own / total for own in odds]
