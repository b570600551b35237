"""Finds the words and phrases of a parsed sentence that an inventory has senses for."""

from collections.abc import Container, Iterable, Sequence
from typing import NamedTuple

from syntagma.tasks.parsing.parser import Parse
from syntagma.tasks.senses.phrases import Phrases
from syntagma.tasks.senses.readings import VERB, is_meant, is_name, phrase_readings, word_readings
from syntagma.tasks.words.model import PartOfSpeech
from syntagma.tasks.words.taxonomy.disambiguator import CONTENT_TAGS
from syntagma.tasks.words.taxonomy.inventory import Inventory
from syntagma.tasks.words.vocabulary import fold

_LEAST_SHARE = 0.15
_PLURAL_SHARE = 0.25  # of a noun's uses, so that "arms" can compete with "arm"
_LEAST_OWN_WEIGHT = 0.2  # for a user's own entry to win over a taxonomy's of a likelier tag


class Candidate(NamedTuple):
    lemma: str
    sense: int
    pos: PartOfSpeech
    uses: int  # as the taxonomy counts them
    rank: int  # among the lemma's senses, from 0
    weight: float  # how well the part of speech suits the word's tag


class Target(NamedTuple):
    first: int  # the words of the sentence that it covers
    last: int
    candidates: list[Candidate]  # never empty; the first is the baseline's choice


class Context(NamedTuple):
    words: Sequence[str]
    targets: list[Target]


def candidates_of(
    inventory: Inventory, lemma: str, pos: PartOfSpeech, weight: float = 1
) -> list[Candidate]:
    return [
        Candidate(lemma, sense, pos, uses, rank, weight)
        for rank, (sense, uses) in enumerate(inventory.entry(lemma, pos).items())
    ]


class TargetFinder:
    def __init__(self, inventory: Inventory, split: Container[str] = ()) -> None:
        """`split` has phrases that count only if they are hyphenated or are names."""
        self._split = split
        self._inventory = inventory
        self._phrases = Phrases(inventory.lemmas())

    def find(self, sentence: Parse) -> Context:
        """From left to right, the longest entry that suits the tags."""
        forms = [fold(word) for word in sentence.words]
        lemmas = [fold(lemma) for lemma in sentence.lemmas]
        particles = {
            head - 1: at
            for at, head in enumerate(sentence.heads)
            if sentence.relations[at] == "compound:prt"
        }
        targets: list[Target] = []
        for first in range(len(forms)):
            if targets and first <= targets[-1].last:
                continue
            if phrase := self._phrase(sentence, forms, lemmas, first):
                targets.append(phrase)
                continue
            candidates = []
            if first in particles:  # as in "turned the offer down"
                lemma = f"{lemmas[first]}_{forms[particles[first]]}"
                candidates = candidates_of(self._inventory, lemma, VERB)
            if candidates := candidates or self._of_word(sentence, first):
                targets.append(Target(first, first, candidates))
        return Context(sentence.words, targets)

    def _phrase(
        self, sentence: Parse, forms: list[str], lemmas: list[str], first: int
    ) -> Target | None:
        for last, lemma, inflected in reversed(
            list(self._phrases.starting_at(forms, lemmas, first))
        ):
            is_joined = "-" in forms[first:last] or is_name(sentence, last)
            if lemma in self._split and not is_joined:
                continue
            for pos in phrase_readings(sentence, first, last, inflected):
                candidates = candidates_of(self._inventory, lemma, pos)
                is_own = self._inventory.is_own(lemma, pos)
                if candidates and (
                    is_own or is_meant(sentence, first, last, pos, _uses(candidates))
                ):
                    return Target(first, last, candidates)
        if forms[first + 1 : first + 2] == ["-"] and first + 2 < len(forms):
            solid = forms[first] + forms[first + 2]  # "life-long" is listed as "lifelong"
            for pos in phrase_readings(sentence, first, first + 2, None) if solid.isalpha() else ():
                for lemma in self._inventory.lemmatize(solid, pos):
                    return Target(first, first + 2, candidates_of(self._inventory, lemma, pos))
        return None

    def _of_word(self, sentence: Parse, at: int) -> list[Candidate]:
        """The senses of the word's likeliest entry, and of any that is nearly as likely."""
        word = sentence.words[at]
        entries = [
            candidates_of(self._inventory, lemma, pos, weight * _form_share(word, lemma, pos))
            for pos, weight in word_readings(sentence, at).items()
            for lemma in self._lemmas(sentence, at, pos)
        ]
        if not entries:
            return []
        own = [entry for entry in entries if self._inventory.is_own(entry[0].lemma, entry[0].pos)]
        best = max(own, key=lambda entry: entry[0].weight, default=None)
        if best and (own == entries or best[0].weight >= _LEAST_OWN_WEIGHT):
            return best
        entries = sorted((one for one in entries if one not in own), key=_likelihood, reverse=True)
        least = _LEAST_SHARE * _likelihood(entries[0])
        candidates = [one for entry in entries if _likelihood(entry) >= least for one in entry]
        return self._as_name(candidates) if is_name(sentence, at) else candidates

    def _lemmas(self, sentence: Parse, at: int, pos: PartOfSpeech) -> list[str]:
        form, lemma = fold(sentence.words[at]), fold(sentence.lemmas[at])
        inventory, is_tagged = self._inventory, CONTENT_TAGS.get(sentence.tags[at].upos, pos) is pos
        lemmas = inventory.lemmatize(form, pos) or inventory.lemmatize(form.removesuffix("."), pos)
        if is_tagged and inventory.entry(lemma, pos):
            # The parser knows whether the verb "saw" is a form of "see". Other forms may have
            # senses of their own, as "glasses" has.
            is_listed = pos is not VERB and form != lemma and form in lemmas
            return [lemma, form] if is_listed else [lemma]
        if is_tagged and lemma == form:
            return lemmas
        # With no dictionary to check them, rules would take "planter" for a form of "plant".
        return [own for own in lemmas if own in (form, lemma) or not inventory.is_own(own, pos)]

    def _as_name(self, candidates: list[Candidate]) -> list[Candidate]:
        """The senses in which the taxonomy writes the word with a capital, if there are any."""
        capitalised = [
            own
            for own in candidates
            if any(
                fold(lemma) == own.lemma and not lemma.islower()
                for lemma in self._inventory.listed.lemmas(own.sense)
            )
        ]
        return capitalised or candidates


def _form_share(word: str, lemma: str, pos: PartOfSpeech) -> float:
    return _PLURAL_SHARE if pos is PartOfSpeech.NOUN and fold(word) != lemma else 1


def _uses(entry: Iterable[Candidate]) -> int:
    return sum(own.uses for own in entry)


def _likelihood(entry: list[Candidate]) -> float:
    return entry[0].weight * (_uses(entry) + 0.5)
