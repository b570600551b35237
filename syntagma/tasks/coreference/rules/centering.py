"""Centering (Brennan, Friedman and Pollard 1987): the reading with the smoothest transition."""

from collections.abc import Iterator, Mapping
from enum import IntEnum
from itertools import combinations, product
from typing import NamedTuple

from syntagma.tasks.coreference.pronouns import clash
from syntagma.tasks.coreference.rules.discourse import Discourse, are_coarguments
from syntagma.tasks.coreference.rules.phrases import Phrase

# Readings multiply, so only the most prominent pronouns and entities are combined.
_JOINT_PRONOUNS, _CHOICES = 4, 4
_SENTENCES_BACK = 4


class Transition(IntEnum):
    """The preferred first."""

    CONTINUE = 0
    RETAIN = 1
    SMOOTH_SHIFT = 2
    ROUGH_SHIFT = 3


class CenteredReading(NamedTuple):
    entities: Mapping[Phrase, Phrase]  # by pronoun
    backward_center: Phrase | None
    transition: Transition
    keeps_pronoun_rule: bool


class Centering:
    """Each sentence is an utterance."""

    def __init__(self, discourse: Discourse) -> None:
        self._discourse = discourse
        self._forward_centers: list[Phrase] = []  # the previous utterance's entities, by rank
        self._backward_center: Phrase | None = None

    def read(self, sentence: int) -> None:
        discourse = self._discourse
        if not discourse.sentences[sentence]:
            return
        # Of equal readings, the first has the entities of the highest rank.
        best = min(
            self.readings(sentence),
            key=lambda own: (not own.keeps_pronoun_rule, own.transition),
            default=self._reading(sentence, {}),
        )
        for pronoun, entity in best.entities.items():
            discourse.link(pronoun, entity)
        for pronoun in discourse.pronouns(sentence):
            if pronoun not in best.entities and (antecedent := self._nearest(pronoun)):
                discourse.link(pronoun, antecedent)
        ranked = sorted(discourse.sentences[sentence], key=_rank)
        self._forward_centers = list(dict.fromkeys(map(discourse.entity, ranked)))
        self._backward_center = best.backward_center

    def readings(self, sentence: int) -> Iterator[CenteredReading]:
        """Each way to give the pronouns entities of the previous utterance."""
        discourse = self._discourse
        choices: dict[Phrase, list[Phrase]] = {}
        for pronoun in sorted(discourse.pronouns(sentence), key=_rank):
            allowed = set(map(discourse.entity, discourse.candidates(pronoun, _SENTENCES_BACK)))
            own = [entity for entity in self._forward_centers if entity in allowed]
            if own and not pronoun.is_reflexive and len(choices) < _JOINT_PRONOUNS:
                choices[pronoun] = own[:_CHOICES]
        for chosen in product(*choices.values()):
            entities = dict(zip(choices, chosen, strict=True))
            if not any(
                entities[one] is entities[other]
                and (are_coarguments(one, other) or clash(one.pronoun, other.pronoun))
                for one, other in combinations(entities, 2)
            ):
                yield self._reading(sentence, entities)

    def _reading(self, sentence: int, entities: Mapping[Phrase, Phrase]) -> CenteredReading:
        phrases = self._discourse.sentences[sentence]
        meant = {own: entities.get(own) or self._discourse.entity(own) for own in phrases}
        mentioned = set(meant.values())
        center = next((own for own in self._forward_centers if own in mentioned), None)
        is_changed = self._backward_center not in (None, center)
        is_preferred = center is meant[min(phrases, key=_rank)]
        as_pronouns = {entity for phrase, entity in meant.items() if phrase.pronoun}
        keeps_rule = center in as_pronouns or as_pronouns.isdisjoint(self._forward_centers)
        transition = Transition(2 * is_changed + (not is_preferred))
        return CenteredReading(entities, center, transition, keeps_rule)

    def _nearest(self, pronoun: Phrase) -> Phrase | None:
        """For a pronoun that the theory leaves open: the best rank in the nearest sentence."""
        candidates = self._discourse.candidates(pronoun, _SENTENCES_BACK)
        earlier = (own for own in candidates if own.mention.head < pronoun.mention.head)
        return min(earlier, key=lambda own: (-own.sentence, _rank(own)), default=None)


def _rank(phrase: Phrase) -> tuple[int, bool, int]:
    return phrase.role, phrase.is_embedded, phrase.mention.start
