"""Finds the places in a text that may be misspelled, and gathers the clues for each reading."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from syntagma.core.algorithm import Dependencies
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError
from syntagma.core.work import checked, expect
from syntagma.tasks.lm.interface import TokenPredictor
from syntagma.tasks.lm.model import LanguageModel
from syntagma.tasks.spelling import clues
from syntagma.tasks.spelling.candidates import Candidate, Ranking
from syntagma.tasks.spelling.checker import MAX_SUGGESTIONS
from syntagma.tasks.spelling.clues import Clues, Setting
from syntagma.tasks.spelling.context import context_gains
from syntagma.tasks.spelling.dictionary import LOWEST_SCORE, word_priors
from syntagma.tasks.spelling.lexicon import Entry, Lexicon, Source
from syntagma.tasks.spelling.prose import prose_words
from syntagma.tasks.spelling.spaces import moved_spaces
from syntagma.tasks.spelling.speller import SECONDS_A_COMPARISON, check_amount
from syntagma.tasks.spelling.suggester import CarefulSuggester
from syntagma.text.normalize import EDGE_PUNCTUATION, normalize
from syntagma.text.prose_words import Word, opens_sentence, written_like
from syntagma.text.typography import Reading, read

_CANDIDATES = MAX_SUGGESTIONS + 2
_FIRST_READINGS = 4
_NEAR = 2  # words on each side
_HYPHENS = ("-", "- ")
_LAUGHTER = re.compile(r"a?(?:h+[aei]+){2,}h*|(?:lo)+l")
_DRAWN_OUT = re.compile(r"(.)\1\1+")

_MIN_JOINED_PRIOR = -7.0  # a rarer compound is as rightly written in two words
_NEVER_LOWER_CASE = -1.0  # log10 of a share of uses

# Log10 odds.
_MIN_MOVING_GAIN = 2.0  # of two words with their space moved, over the two as typed
_LIKELY_SLIP = 1.0  # of a word's best candidate, over the word


class Doubt(NamedTuple):
    """A span of the text as sent. Its first reading is as typed, and the others are suggestions."""

    start: int
    end: int
    spellings: list[str]
    clues: list[Clues]


class _Respacing(NamedTuple):
    first: int  # the place of the first of two words
    form: str
    prior: float


class _Choices(NamedTuple):
    """What is known of a form before its context is heard."""

    candidates: list[Candidate]
    clues: list[Clues]  # for the form itself, and then for each candidate


@dataclass
class _Passage:
    reading: Reading
    words: list[Word]
    forms: list[str]
    doubted: list[int]  # places among the words
    respacings: list[_Respacing]
    settled: set[int] = field(default_factory=set)  # unknown words that were found to be no slips


class Doubter:
    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        if "lm" not in dependencies:
            raise InvalidArtifactError("The speller needs a language model, but names none.")
        self._lm: TokenPredictor = dependencies["lm"]
        self._ranking = artifact.config(Ranking)
        self._suggester = CarefulSuggester(artifact, self._ranking, self._lm)
        self._lexicon = Lexicon(artifact.part("lexicon"))
        self._novelty = LanguageModel(artifact.part("novelty"), {})
        self._alphabet = frozenset("".join(self._suggester.words))
        self.dictionary = self._suggester.numbers

    def doubts(
        self,
        texts: Sequence[str],
        real_words: bool,
        ignored: Collection[str],
        is_settled: Callable[[list[Clues]], bool] | None = None,
    ) -> Iterator[list[Doubt]]:
        """Each text's doubts. Those about two words overlap those about one.

        `is_settled` may dismiss a word by its best few readings, before its context is scored.
        """
        passages, total = {}, 0
        for number, text in enumerate(checked(texts)):
            reading = read(text)
            if real_words or not self.is_plainly_right(reading.text):
                passage = self._passage(text, reading, real_words, ignored)
                if passage.doubted or passage.respacings:
                    passages[number] = passage
                    total += len(passage.doubted) + len(passage.respacings)
                    check_amount(total, 0)
        entries = self._entries(passages.values())
        for passage in passages.values():
            self._spare_names(passage, entries)
        forms = dict.fromkeys(each.forms[at] for each in passages.values() for at in each.doubted)
        check_amount(total, len(forms))
        expect(len(forms) * len(self.dictionary) * SECONDS_A_COMPARISON)
        choices = self._choices(list(forms), entries)
        if is_settled is not None:
            for passage in passages.values():
                self._settle(passage, entries, choices, is_settled)
        for number in checked(range(len(texts))):
            yield self._weigh(passages[number], entries, choices) if number in passages else []

    def is_plainly_right(self, text: str) -> bool:
        """A quick test that most correct sentences pass, and that no text with a doubt does."""
        text = normalize(text)
        forms = [chunk.strip(EDGE_PUNCTUATION) for chunk in text.lower().split()]
        stems = [form.partition("'")[0] for form in forms] if "'" in text else forms
        known = self.dictionary
        if not self._suggester.suspects.isdisjoint(stems):
            return False
        return all(form in known or form.isdigit() or not form for form in forms) and not any(
            first + second in known and self._may_be_one_word(first, second)
            for first, second in pairwise(stems)
        )

    def _may_be_one_word(self, first: str, second: str) -> bool:
        """Two words of the dictionary are suspect if one is rarer than the word that they make."""
        priors = map(self._suggester.word_prior, (first + second, first, second))
        joined, *apart = (LOWEST_SCORE if prior is None else prior for prior in priors)
        return joined > min(apart)

    def _passage(
        self, text: str, reading: Reading, real_words: bool, ignored: Collection[str]
    ) -> _Passage:
        words = prose_words(text, reading)
        forms = [w.text.lower() if w.text.isascii() else w.form for w in words]
        known = self.dictionary
        doubted = {
            at: None
            for at, form in enumerate(forms)
            if (real_words or form not in known) and form not in ignored and self._is_word(form)
        }
        passage = _Passage(reading, words, forms, [], [])
        for at, (first, second) in enumerate(checked(pairwise(forms))):
            is_doubted = at in doubted or at + 1 in doubted
            is_word = first + second in known
            if not (is_doubted or is_word) or first in ignored or second in ignored:
                continue
            gap = reading.text[words[at].end : words[at + 1].start]
            if gap in _HYPHENS and is_word:
                doubted.pop(at, None)
                doubted.pop(at + 1, None)
            elif gap == " " and _is_bare_space(text, reading, words[at], words[at + 1]):
                passage.respacings += self._respacings(at, first, second, is_doubted)
        suspects = self._suggester.suspects
        typed = (at for at, w in enumerate(words) if w.text in suspects and w.text not in ignored)
        passage.doubted = sorted({*doubted, *typed})
        return passage

    def _is_word(self, form: str) -> bool:
        """Not a letter, a word in another alphabet, laughter, or one drawn out for effect."""
        if len(form) < 2 or not self._alphabet.issuperset(form) or _LAUGHTER.fullmatch(form):
            return False
        run = _DRAWN_OUT.search(form)
        if run is None:
            return True
        doubled, single = (_DRAWN_OUT.sub(r"\1" * count, form) for count in (2, 1))
        return len(run[0]) == 3 and len(form) > 4 and self._is_commoner(doubled, single)

    def _is_commoner(self, form: str, other: str) -> bool:
        own, others = self._suggester.word_prior(form), self._suggester.word_prior(other)
        return own is not None and (others is None or own > others)

    def _respacings(self, at: int, first: str, second: str, is_doubted: bool) -> list[_Respacing]:
        prior = self._suggester.word_prior
        joined = prior(first + second)
        if joined is not None and joined < _MIN_JOINED_PRIOR:
            return []
        if joined is not None and (is_doubted or self._may_be_one_word(first, second)):
            return [_Respacing(at, first + second, joined)]
        if not is_doubted:
            return []
        as_typed = sum(prior(form) or Entry().frequency for form in (first, second))
        moved = moved_spaces(first, second, prior)
        return [_Respacing(at, *each) for each in moved if each[1] > as_typed + _MIN_MOVING_GAIN]

    def _entries(self, passages: Collection[_Passage]) -> dict[str, Entry]:
        forms = {each.forms[at] for each in passages for at in each.doubted}
        for passage in passages:
            forms.update(*(passage.forms[at : at + 2] for at, _, _ in passage.respacings))
        unknown = [form for form in forms if form not in self.dictionary]
        entries = dict(zip(unknown, self._lexicon.entries(unknown), strict=True)) if unknown else {}
        return entries | {form: self._suggester.entry(form) for form in forms - entries.keys()}

    def _spare_names(self, passage: _Passage, entries: dict[str, Entry]) -> None:
        """A capitalised word that edited text or a list has is not worth a search."""
        passage.doubted = [
            at
            for at in passage.doubted
            if entries[passage.forms[at]].source < Source.EDITED_TEXT
            or passage.words[at].text.islower()
            or (
                entries[passage.forms[at]].lowercase_share > _NEVER_LOWER_CASE
                and opens_sentence(passage.words[at], passage.reading.text)
            )
        ]

    def _choices(self, forms: Sequence[str], entries: dict[str, Entry]) -> dict[str, _Choices]:
        if not forms:
            return {}
        novelties = self._novelty.score(forms).totals().log10_probs.clip(5 * LOWEST_SCORE, 0)
        suggested = self._suggester.suggest(forms, _CANDIDATES)
        choices = {}
        for form, novelty, candidates in zip(forms, novelties.tolist(), suggested, strict=True):
            own = clues.form_clues(form, entries[form], novelty, self.dictionary)
            choices[form] = _Choices(candidates, [own])
            self._add_clues(form, choices[form], _FIRST_READINGS)
        return choices

    def _add_clues(self, form: str, choices: _Choices, readings: int) -> None:
        """Most words are settled by their first readings, so the others get clues later."""
        rivals = {each.form for each in choices.candidates}
        for each in choices.candidates[len(choices.clues) - 1 : readings - 1]:
            priors = self._suggester.piece_priors(each.form)
            choices.clues.append(clues.candidate_clues(form, each, priors, rivals))

    def _settle(
        self,
        passage: _Passage,
        entries: dict[str, Entry],
        choices: dict[str, _Choices],
        is_settled: Callable[[list[Clues]], bool],
    ) -> None:
        if len(passage.words) == 1:
            return
        doubted = []
        for at in checked(passage.doubted):
            word, form = passage.words[at], passage.forms[at]
            setting = Setting(clues.case_of(word, opens_sentence(word, passage.reading.text)), 0, 0)
            readings = _readings(word, entries[form], setting, choices[form], [0] * _FIRST_READINGS)
            if not is_settled(clues.with_interactions(readings, is_alone=False)):
                doubted.append(at)
            elif form not in self.dictionary:
                passage.settled.add(at)
        passage.doubted = doubted

    def _weigh(
        self, passage: _Passage, entries: dict[str, Entry], choices: dict[str, _Choices]
    ) -> list[Doubt]:
        text, lm_weight = passage.reading.text, self._ranking.lm_weight
        spans = [passage.words[at] for at in passage.doubted]
        spellings = [
            [word.text, *(written_like(each.form, word.text) for each in choices[form].candidates)]
            for word, form in ((passage.words[at], passage.forms[at]) for at in passage.doubted)
        ]
        for at, form, _ in passage.respacings:
            start, end = passage.words[at].start, passage.words[at + 1].end
            spans.append(Word(text[start:end], start, end, False))
            spellings.append([text[start:end], _respaced(text[start:end], form)])
        if not spans:
            return []
        gains = [
            (lm_weight * own).tolist() for own in context_gains(self._lm, text, spans, spellings)
        ]

        slip_odds = {}
        for at, gain in zip(checked(passage.doubted), gains, strict=False):
            form = passage.forms[at]
            scores = (c.score + g for c, g in zip(choices[form].candidates, gain[1:], strict=True))
            as_typed = lm_weight * entries[form].frequency + gain[0]
            slip_odds[at] = max(scores, default=as_typed) - as_typed
        readings = [
            *self._word_readings(passage, entries, choices, gains, slip_odds),
            *self._space_readings(passage, entries, spellings, gains, slip_odds),
        ]
        return [
            Doubt(*passage.reading.span(span.start, span.end), written, own)
            for span, written, own in zip(checked(spans), spellings, readings, strict=True)
        ]

    def _word_readings(
        self,
        passage: _Passage,
        entries: dict[str, Entry],
        choices: dict[str, _Choices],
        gains: Sequence[Sequence[float]],
        slip_odds: dict[int, float],
    ) -> Iterator[list[Clues]]:
        words, forms, text = passage.words, passage.forms, passage.reading.text
        strange = passage.settled | {
            at
            for at, odds in slip_odds.items()
            if odds < _LIKELY_SLIP and forms[at] not in self.dictionary
        }
        cases = {at: clues.case_of(words[at], opens_sentence(words[at], text)) for at in slip_odds}
        names = {forms[at] for at, case in cases.items() if case == "capital"}
        for at, gain in zip(checked(passage.doubted), gains, strict=False):
            form = forms[at]
            case = "capital" if cases[at] == "opening" and form in names else cases[at]
            setting = Setting(
                case,
                sum(
                    _is_capitalised(words[near], text)
                    for near in (at - 1, at + 1)
                    if 0 <= near < len(words)
                ),
                sum(near in strange for near in range(at - _NEAR, at + _NEAR + 1) if near != at),
            )
            self._add_clues(form, choices[form], len(gain))
            readings = _readings(words[at], entries[form], setting, choices[form], gain)
            yield clues.with_interactions(readings, is_alone=len(words) == 1)

    def _space_readings(
        self,
        passage: _Passage,
        entries: dict[str, Entry],
        spellings: Sequence[Sequence[str]],
        gains: Sequence[Sequence[float]],
        slip_odds: dict[int, float],
    ) -> Iterator[list[Clues]]:
        if not passage.respacings:
            return
        first = len(passage.doubted)
        priors = word_priors(self._lm, [each for pair in spellings[first:] for each in pair])
        for (at, form, prior), (old_prior, new_prior), (old_gain, new_gain) in zip(
            checked(passage.respacings), priors.reshape(-1, 2).tolist(), gains[first:], strict=True
        ):
            pieces = [entries[piece] for piece in passage.forms[at : at + 2]]
            second = passage.words[at + 1].text
            yield [
                {},
                {
                    "moved_space" if " " in form else "joined": 1,
                    "respaced_prior": prior - sum(piece.frequency for piece in pieces),
                    "respaced_phrase_prior": new_prior - old_prior,
                    "respaced_context": new_gain - old_gain,
                    "unknown_pieces": sum(each.source < Source.DICTIONARY for each in pieces),
                    "piece_is_a_slip": max(slip_odds.get(at, 0), slip_odds.get(at + 1, 0), 0),
                    "second_has_capital": second[0].isupper(),
                    "first_is_a_prefix": clues.is_prefix(passage.forms[at]),
                },
            ]


def _readings(
    word: Word, entry: Entry, setting: Setting, choices: _Choices, gains: Sequence[float]
) -> list[Clues]:
    """As many as there are gains: the word as typed, and then its best candidates."""
    own, *others = choices.clues
    return [
        {**own, **clues.setting_clues(word, entry, setting)},
        *(
            {**known, "context": gain - gains[0], "case": clues.case_clue(setting.case, candidate)}
            for candidate, known, gain in zip(choices.candidates, others, gains[1:], strict=False)
        ),
    ]


def _is_bare_space(text: str, reading: Reading, first: Word, second: Word) -> bool:
    """Whether the gap was sent as a space too, so that closing it would lose no markup."""
    start, end = reading.span(first.end - 1, second.start + 1)
    return text[start + 1 : end - 1] == " "


def _is_capitalised(word: Word, text: str) -> bool:
    return word.text.istitle() and len(word.text) > 1 and not opens_sentence(word, text)


def _respaced(typed: str, form: str) -> str:
    """The letters as they were typed, with the space where the form has it, if anywhere."""
    letters = typed.replace(" ", "")
    if " " not in form:
        return letters if letters.isupper() else letters[0] + letters[1:].lower()
    return f"{letters[: form.index(' ')]} {letters[form.index(' ') :]}"
