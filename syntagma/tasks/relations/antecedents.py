"""Chooses the name that each pronoun stands for, by salience (after Lappin and Leass 1994).

It needs no parse: a sentence's subject is its first mention that follows no preposition.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from syntagma.core.work import checked
from syntagma.tasks.coreference.pronouns import PronounClass, clash, pronoun_class
from syntagma.tasks.coreference.resolver import Cluster
from syntagma.tasks.coreference.rules.agreement import Agreement, name_agreement, noun_agreement
from syntagma.tasks.relations.anaphors import RELATIVES, is_anaphor
from syntagma.tasks.relations.candidates import NAME
from syntagma.tasks.relations.extractor import (
    ORGANISATION,
    PERSON,
    PLACE,
    UNLABELLED,
    Mention,
    Passage,
)
from syntagma.tasks.relations.writers import writer_of

Antecedents = dict[Mention, Mention]
"""The full name for each pronoun, and for each short form such as a surname."""

_REMEMBERED = 40  # entities
_FURTHEST = 6  # sentences since an entity was last mentioned
_MENTION, _SUBJECT, _NOT_OBLIQUE = 100, 120, 40
_UNUSUAL_GENDER = 0.1  # a given name is only a hint
_ANY = frozenset({NAME, UNLABELLED})
_PREPOSITIONS = frozenset({"of", "in", "at", "on", "for", "from", "to", "with", "by", "under"})
_COPULAS = frozenset({"is", "was", "are", "were", "am", "'m", "became", "remains"})
_RELATIVE_LABELS = {
    "who": {PERSON, ORGANISATION},
    "whom": {PERSON},
    "whose": {PERSON, ORGANISATION},
    "which": {ORGANISATION, PLACE},
    "that": {ORGANISATION},
    "where": {ORGANISATION, PLACE},
}
_GENDERS = (PronounClass.MASCULINE, PronounClass.FEMININE)


@dataclass(eq=False)
class _Entity:
    name: Mention  # its fullest
    words: frozenset[str]
    gender: PronounClass = PronounClass.NONE
    usual_gender: PronounClass = PronounClass.NONE
    salience: float = 0
    sentence: int = 0  # of its last mention

    def salience_at(self, sentence: int) -> float:
        return self.salience * 0.5 ** (sentence - self.sentence)


def by_salience(words: Sequence[str], passages: Sequence[Passage]) -> Antecedents:
    discourse = _Discourse(words, writer_of(words, passages))
    return dict(pair for passage in checked(passages) for pair in discourse.read(passage))


def by_clusters(
    words: Sequence[str], passages: Sequence[Passage], clusters: Sequence[Cluster]
) -> Antecedents:
    """From a coreference model: each anaphor gets the longest name of its cluster."""
    owners = {
        word: mention
        for passage in passages
        for mention in passage.mentions
        for word in range(mention.first, mention.end)
    }
    found: Antecedents = {}
    for cluster in clusters:
        members = [owners[own.head] for own in cluster if own.head in owners]
        anaphors = {own for own in members if is_anaphor(words[own.first : own.end])}
        if names := [own for own in members if own not in anaphors]:
            found |= dict.fromkeys(anaphors, max(names, key=lambda own: own.end - own.first))
    return found


class _Discourse:
    def __init__(self, words: Sequence[str], writer: Mention | None) -> None:
        self._words = words
        self._writer = _Entity(writer, frozenset()) if writer else None
        self._recent: deque[_Entity] = deque(maxlen=_REMEMBERED)
        self._sentence = 0

    def read(self, passage: Passage) -> Iterator[tuple[Mention, Mention]]:
        self._sentence += 1
        earlier: list[tuple[Mention, _Entity | None]] = []
        subject = None
        for mention in passage.mentions:
            own = self._words[mention.first : mention.end]
            if not is_anaphor(own):
                entity: _Entity | None = self._named(mention)
            elif own[0].lower() in RELATIVES:
                entity = self._relative(mention, earlier, subject)
            elif pronoun_class(own[0]) is PronounClass.FIRST_SINGULAR:
                is_quoted = '"' in self._words[passage.words.start : passage.words.stop]
                entity = None if is_quoted else self._writer
            else:
                entity = self._most_salient(own)
            earlier.append((mention, entity))
            is_oblique = (
                mention.first > 0 and self._words[mention.first - 1].lower() in _PREPOSITIONS
            )
            if subject is None and not is_oblique and (is_anaphor(own) or _can_act(mention)):
                subject = earlier[-1]
            if entity and entity is not self._writer:
                bonus = _SUBJECT * (subject is earlier[-1]) + _NOT_OBLIQUE * (not is_oblique)
                self._raise(entity, _MENTION + bonus)
            if entity and entity.name != mention:
                yield mention, entity.name

    def _named(self, mention: Mention) -> _Entity:
        """A surname alone, or a firm without its "Ltd", is the entity of the fuller name."""
        name = self._words[mention.first : mention.end]
        words = frozenset(name)
        before = self._words[max(mention.first - 2, 0) : mention.first]
        noun = "".join([word for word in before if word not in (",", ".")][-1:])  # "Mrs", "son"
        stated = _gender(noun_agreement(noun, is_plural=False))
        usual = _gender(name_agreement(name, PERSON, is_plural=False))
        same = (
            entity
            for entity in reversed(self._recent)
            if entity.name.label == mention.label
            and words <= entity.words
            and not clash(stated, entity.gender or entity.usual_gender)
        )
        entity = next(same, None) or _Entity(mention, words, usual_gender=usual)
        if words == entity.words:
            entity.name = mention
        entity.gender = entity.gender or stated
        return entity

    def _relative(
        self,
        pronoun: Mention,
        earlier: Sequence[tuple[Mention, _Entity | None]],
        subject: tuple[Mention, _Entity | None] | None,
    ) -> _Entity | None:
        """The name just before it, or else X in "X is a chemist who" and "X, a chemist who"."""
        labels = _RELATIVE_LABELS[self._words[pronoun.first].lower()] | _ANY
        for mention, entity in reversed(earlier):
            if entity and entity.name.label in labels:
                between = _outside_brackets(self._words[mention.end : pronoun.first])
                is_adjacent = all(word == "," or word in _PREPOSITIONS for word in between)
                is_described = between[:2] in ([",", "a"], [",", "an"], [",", "the"])
                is_predicated = (mention, entity) == subject and not _COPULAS.isdisjoint(
                    between[:3]
                )
                if is_adjacent or is_described or is_predicated:
                    return entity
        return None

    def _most_salient(self, anaphor: Sequence[str]) -> _Entity | None:
        sort = pronoun_class(anaphor[0])
        if sort is PronounClass.FIRST_PLURAL:
            return None
        labels = {PERSON if sort in _GENDERS else ORGANISATION} | _ANY
        fitting = [
            entity
            for entity in self._recent
            if entity.name.label in labels
            and self._sentence - entity.sentence <= _FURTHEST
            and not clash(sort, entity.gender)
        ]

        def weight(entity: _Entity) -> float:
            is_unusual = not entity.gender and clash(sort, entity.usual_gender)
            return entity.salience_at(self._sentence) * (_UNUSUAL_GENDER if is_unusual else 1)

        best = max(reversed(fitting), key=weight, default=None)
        if best and sort in _GENDERS:
            best.gender = sort
        return best

    def _raise(self, entity: _Entity, gain: float) -> None:
        entity.salience = entity.salience_at(self._sentence) + gain
        entity.sentence = self._sentence
        if entity in self._recent:
            self._recent.remove(entity)
        self._recent.append(entity)


def _gender(agreement: Agreement) -> PronounClass:
    return next((own for own in _GENDERS if agreement == {own}), PronounClass.NONE)


def _can_act(mention: Mention) -> bool:
    return mention.label in {PERSON, ORGANISATION} | _ANY


def _outside_brackets(words: Sequence[str]) -> list[str]:
    kept, depth = [], 0
    for word in words:
        depth += word == "("
        if not depth:
            kept.append(word)
        depth = max(depth - (word == ")"), 0)
    return kept
