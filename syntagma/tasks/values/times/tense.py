"""Guesses the tense around a token from the nearest telling word of its sentence."""

from collections.abc import Sequence
from enum import Enum, auto
from itertools import pairwise

from syntagma.tasks.values.rules.rule_set import ListName, RuleSet
from syntagma.tasks.values.rules.tokens import BREAK
from syntagma.text.word_cache import WordCache

_REACH = 40  # tokens on each side
_CLOSE = 12  # tokens within which a verb surely governs a date
_CACHED_WORDS = 20_000
_ENDS = frozenset({".", "!", "?", ";", BREAK})


class Tense(Enum):
    PAST = auto()
    REPORTED = auto()  # past, but of a far or outer verb: "said it hopes to open in May"
    PRESENT = auto()
    AHEAD = auto()  # planned or due, which may be just past
    FUTURE = auto()


_LISTS: dict[ListName, Tense] = {
    "past": Tense.PAST,
    "present": Tense.PRESENT,
    "ahead": Tense.AHEAD,
    "future": Tense.FUTURE,
}


class TenseReader:
    def __init__(self, rules: RuleSet) -> None:
        lists = rules.lists
        self._cues = {word: own for name, own in _LISTS.items() for word in lists.get(name, ())}
        self._endings = tuple(lists.get("past_endings", ()))
        self._not_verbs_after = frozenset(lists.get("not_verbs_after", ()))
        self._leading_to = frozenset(lists.get("leading_to", ()))
        self._infinitive = frozenset(lists.get("infinitive", ()))
        self._reporting = frozenset(lists.get("reporting", ()))
        self._abbreviations = frozenset(lists.get("abbreviations", ()))
        self._shown_by = WordCache(self._tense_of_word, _CACHED_WORDS)

    def at(self, words: Sequence[str], first: int, end: int) -> Tense:
        """For the value from token `first` up to `end`."""
        before = range(first - 1, max(first - _REACH, -1), -1)
        after = range(end, min(end + _REACH, len(words)))
        tense, index = self._nearest(words, before)
        if tense in (None, Tense.PRESENT, Tense.AHEAD) and self._cue(words, end) is Tense.PAST:
            return Tense.PAST  # "the plan on Friday failed"
        if tense is None:
            tense, _ = self._nearest(words, after)
        elif tense is Tense.PAST and (first - index > _CLOSE or self._has_verb(words[index:first])):
            tense = Tense.REPORTED
        # "They extended it until June" is in the past tense, but June may be still to come.
        if tense in (Tense.PAST, Tense.REPORTED) and words[first - 1].lower() in self._leading_to:
            return Tense.PRESENT
        return tense or Tense.PRESENT

    def _has_verb(self, words: Sequence[str]) -> bool:
        """Whether another verb seems to stand between a past one and the date."""
        return (len(words) > 2 and words[0].lower() in self._reporting) or any(
            word in self._infinitive
            and following.islower()
            and following not in self._not_verbs_after
            for word, following in pairwise(words)
        )

    def _nearest(self, words: Sequence[str], indexes: range) -> tuple[Tense | None, int]:
        for index in indexes:
            word = words[index]
            if word in _ENDS and self._ends_sentence(words, index):
                break
            if self._shown_by[word] is not None and (tense := self._cue(words, index)):
                return tense, index
        return None, 0

    def _tense_of_word(self, word: str) -> Tense | None:
        word = word.lower()
        has_past_ending = len(word) > 4 and word.endswith(self._endings)
        return self._cues.get(word, Tense.PAST if has_past_ending else None)

    def _cue(self, words: Sequence[str], index: int) -> Tense | None:
        tense = self._shown_by[words[index]] if index < len(words) else None
        if tense is Tense.PAST and words[index - 1].lower() in self._not_verbs_after:
            return None
        if tense is Tense.AHEAD and self._cues.get(words[index - 1].lower()) is Tense.PAST:
            return Tense.REPORTED  # "was due"
        return tense

    def _ends_sentence(self, words: Sequence[str], index: int) -> bool:
        before = words[index - 1].lower()
        is_short = before in self._abbreviations or (len(before) == 1 and before.isalpha())
        return words[index] != "." or not is_short
