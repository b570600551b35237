"""A log-linear model that turns the clues for each reading of a word into probabilities."""

from collections.abc import Mapping, Sequence
from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from syntagma.tasks.spelling.clues import Clues

ENGLISH_WEIGHTS = {
    "accent": 3.53,
    "acronym_case": 2.4,
    "added_inflection": -0.22,
    "capital_case": 2.27,
    "capitals_beside": -0.3,
    "case": 0.32,
    "common": 0.18,
    "common_name": 1.09,
    "completed": 0.02,
    "context": 0.44,
    "context_of_real_word": 0.19,
    "derived": 0.19,
    "dictionary_frequency": 0.44,
    "edits": -0.09,
    "edits_a_letter": -0.21,
    "edits_alone": 0.24,
    "extra_far_key": -0.42,
    "extra_near_key": 0.16,
    "extra_splits": -0.31,
    "far_key": -0.21,
    "first_is_a_prefix": -0.86,
    "frequency": 0.54,
    "frequency_alone": -0.03,
    "frequency_of_run": 0.76,
    "from_dictionary": 0.16,
    "from_edited_text": -2.53,
    "from_none": -1.36,
    "from_rare_word_list": -2.7,
    "from_recorded_slip": -4.27,
    "from_unedited_text": -2.64,
    "in_compound": 2.24,
    "joined": -2.94,
    "known_name": 0.03,
    "length": 0.06,
    "length_if_seen": -0.16,
    "length_if_unseen": -0.25,
    "letters_far": 0.38,
    "letters_if_seen": 0.07,
    "letters_if_unseen": 0.32,
    "letters_near": 0.44,
    "missed_apostrophe": 1.93,
    "missed_key": 0.43,
    "moved_space": -2.19,
    "name_in_lower_case": -0.18,
    "near_key": 0.35,
    "opening_case": 0.9,
    "other_first_letter": -0.55,
    "other_last_letter": -0.17,
    "phrase_prior": 0.51,
    "piece_is_a_slip": -0.12,
    "prior": 0.68,
    "prior_alone": -0.16,
    "pronounced": 0.34,
    "rarest_piece": 0.38,
    "respaced_context": 0.26,
    "respaced_phrase_prior": 0.61,
    "respaced_prior": 0.08,
    "second_has_capital": -2.05,
    "seen_with_capital": -0.45,
    "short": -0.78,
    "shorter": -0.03,
    "sounds_far": 0.23,
    "sounds_near": 0.06,
    "sounds_near_alone": 0.67,
    "split": -1.09,
    "split_alone": 0.57,
    "split_off_function_word": 1.48,
    "spoken_far": 0.39,
    "spoken_near": 0.08,
    "spoken_near_alone": 0.06,
    "strange_words": 0.54,
    "swapped_keys": 0.72,
    "two_words": 0.31,
    "unknown_pieces": 0.09,
    "upper_case": 1.2,
}
"""Log10 odds for a unit of each clue, as models/en-speller/tuning.py fits them."""


class Judgement(BaseModel):
    """Stored with each speller, so that later tuning changes no stored model's answers."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    weights: Mapping[str, Annotated[float, Field(ge=-100, le=100)]] = ENGLISH_WEIGHTS
    min_confidence: float = Field(0.55, ge=0, le=1)  # in a suggestion, for it to be applied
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
