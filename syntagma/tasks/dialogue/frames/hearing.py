"""A user's turn, divided into segments and clauses, with its signals found."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from syntagma.tasks.dialogue.frames.signals import PHRASES, PLAIN_NO, PLAIN_YES, Signal
from syntagma.tasks.understanding.words import PhraseTable, Words, phrase_of
from syntagma.text.stemming import SNOWBALL, stem_words

_MAX_CLAUSES = 6
_SENTENCE_ENDS = frozenset(".!?;…。！？")
_PAUSES = _SENTENCE_ENDS | frozenset(",-–—，、")
_TITLES = ("mr", "mrs", "ms", "dr", "prof", "st")
_CONJUNCTIONS = ("and", "but", "also", "btw")
# These mean something only beside a value, so a segment that has one is not a bare command.
_NEED_A_VALUE = frozenset(
    {Signal.NEGATION, Signal.REFUSAL, Signal.INTRODUCTION}
    | {Signal.QUESTION, Signal.ENQUIRY, Signal.SUGGESTION}
)


class Run(NamedTuple):
    first: int
    end: int

    def overlaps(self, other: "Run") -> bool:
        return self.first < other.end and other.first < self.end

    def holds(self, other: "Run") -> bool:
        return self.first <= other.first and other.end <= self.end


class Cue(NamedTuple):
    run: Run
    signals: Sequence[Signal]


def signal_table(own: Mapping[Signal, Sequence[str]]) -> PhraseTable[Signal]:
    return PhraseTable(
        (phrase_of(spelling), signal)
        for lists in (PHRASES, own)
        for signal, phrases in lists.items()
        for phrase in phrases
        for spelling in {phrase, phrase.replace("'", "")}
    )


def stems_of(words: Sequence[str]) -> list[str]:
    return stem_words(words, SNOWBALL)


class Heard:
    """Punctuation divides a turn into segments. A clause is a run of those that have content."""

    def __init__(self, words: Words, signals: PhraseTable[Signal], values: Iterable[Run]) -> None:
        """No signal or pause is looked for inside `values`, such as "3 May, 7 p.m."."""
        self.words = words
        self._in_value = {word for run in values for word in range(*run)}
        found = (Cue(Run(first, end), own) for first, end, own in signals.find(words.folded))
        self.cues = [cue for cue in found if not self._in_value.issuperset(range(*cue.run))]
        self._cue_at = {word: cue for cue in self.cues for word in range(*cue.run)}
        self.segments = list(self._segments())
        self._segment_at = {word: run for run in self.segments for word in range(*run)}

    @cached_property
    def stems(self) -> list[str]:
        return stems_of(self.words.folded)

    @cached_property
    def content(self) -> list[Run]:
        return [run for run in self.segments if not self._is_bare(run)]

    @cached_property
    def commands(self) -> list[Signal]:
        """The signals of the segments that have nothing else, and an opening yes or no."""
        content = set(self.content)
        opening = self._opening(Run(0, len(self.words)))
        commands: list[Signal] = []
        for cue in self.cues:
            if self.segment_of(cue.run.first) not in content:
                commands += cue.signals
            elif cue is opening and self.words.folded[cue.run.first] in PLAIN_YES | PLAIN_NO:
                commands += [own for own in cue.signals if own in (Signal.YES, Signal.NO)]
        return commands

    @cached_property
    def clauses(self) -> list[Run]:
        clauses: list[Run] = []
        for run in self.content:
            gap = self.words.folded[clauses[-1].end : run.first] if clauses else ()
            is_new = not clauses or _SENTENCE_ENDS.intersection(gap) or self.is_question(run)
            if is_new and len(clauses) < _MAX_CLAUSES:
                clauses.append(run)
            else:
                clauses[-1] = Run(clauses[-1].first, run.end)
        return clauses

    @cached_property
    def answer(self) -> Signal | None:
        """The last yes or no, as in "yes, I mean no"."""
        answers = [own for own in self.commands if own in (Signal.YES, Signal.NO)]
        return answers[-1] if answers else None

    def has(self, signal: Signal) -> bool:
        return any(signal in cue.signals for cue in self.cues)

    def runs(self, signal: Signal) -> list[Run]:
        return [cue.run for cue in self.cues if signal in cue.signals]

    def is_in_value(self, word: int) -> bool:
        return word in self._in_value

    def cue_at(self, word: int) -> Cue | None:
        return self._cue_at.get(word)

    def segment_of(self, word: int) -> Run:
        return self._segment_at.get(word, Run(word, word + 1))

    def text(self, run: Run) -> str:
        return self.words.spelling(*run)

    def is_question(self, run: Run) -> bool:
        """A question that offers a value, such as "how about Friday?", is not one."""
        cue = self._opening(run)
        if cue and Signal.SUGGESTION in cue.signals:
            return False
        has_mark = "?" in self.words.folded[run.end : run.end + 1] and run.end - run.first > 2
        return has_mark or bool(cue and Signal.QUESTION in cue.signals and cue.run.end < run.end)

    def _opening(self, run: Run) -> Cue | None:
        """The first signal that is more than a filler, if only fillers come before it."""
        word = run.first
        while word < run.end and (cue := self._cue_at.get(word)):
            if not {Signal.FILLER, Signal.CONTRAST, Signal.CORRECTION}.issuperset(cue.signals):
                return cue
            word = cue.run.end
        return None

    def _is_bare(self, run: Run) -> bool:
        for word in range(*run):
            cue = self._cue_at.get(word)
            is_word = self.words.folded[word].isalnum() or word in self._in_value
            if _NEED_A_VALUE.issuperset(cue.signals) if cue else is_word:
                return False
        return True

    def _segments(self) -> Iterator[Run]:
        cuts = [-1, *filter(self._is_pause, range(len(self.words))), len(self.words)]
        return (Run(before + 1, after) for before, after in pairwise(cuts) if after > before + 1)

    def _is_pause(self, word: int) -> bool:
        words = self.words
        if word in self._in_value:
            return False
        if words.folded[word] in _CONJUNCTIONS:
            following = self._cue_at.get(word + 1)
            return bool(following and Signal.QUESTION in following.signals)
        if words.folded[word] not in _PAUSES:
            return False
        start, end = words.places[word]
        before, after = words.plain[start - 1 : start], words.plain[end : end + 1]
        if words.folded[word] == "." and word and words.folded[word - 1] in _TITLES:
            return False
        if words.folded[word] == "-":
            return not (before.strip() or after.strip())
        return words.folded[word] != "." or not after.isalnum()
