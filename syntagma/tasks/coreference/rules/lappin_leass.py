"""Lappin and Leass (1994): a pronoun takes the most salient entity."""

from collections import defaultdict

from syntagma.tasks.coreference.rules.discourse import Discourse
from syntagma.tasks.coreference.rules.phrases import Phrase, Role

_ROLE_WEIGHTS = {Role.SUBJECT: 80, Role.EXISTENTIAL: 70, Role.OBJECT: 50, Role.OBLIQUE: 40}
_RECENCY, _NOT_ADVERBIAL, _NOT_EMBEDDED = 100, 50, 80
_PARALLELISM, _CATAPHORA = 35, -175
_SENTENCES_BACK = 4
_FORGOTTEN = 0.01


class Salience:
    def __init__(self, discourse: Discourse) -> None:
        self._discourse = discourse
        self._inherited: dict[Phrase, float] = {}  # from earlier sentences, by entity
        self._factors: defaultdict[Phrase, dict[str, int]] = defaultdict(dict)  # in this sentence

    def weight(self, entity: Phrase) -> float:
        return self._inherited.get(entity, 0) + sum(self._factors.get(entity, {}).values())

    def read(self, sentence: int) -> None:
        """Halve every weight, add this sentence's, and resolve its pronouns."""
        discourse = self._discourse
        halved = {own: self.weight(own) / 2 for own in (*self._inherited, *self._factors)}
        self._inherited = {own: weight for own, weight in halved.items() if weight > _FORGOTTEN}
        self._factors.clear()
        pronouns = discourse.pronouns(sentence)
        for phrase in discourse.sentences[sentence]:
            if phrase not in pronouns:
                self._count(phrase)
        for pronoun in pronouns:
            if antecedent := self._antecedent(pronoun):
                discourse.link(pronoun, antecedent)
            self._count(pronoun)

    def _antecedent(self, pronoun: Phrase) -> Phrase | None:
        def merit(candidate: Phrase) -> tuple[float, int]:
            distance = pronoun.mention.head - candidate.mention.head
            weight = self.weight(self._discourse.entity(candidate))
            if candidate.role is pronoun.role and pronoun.role is not Role.OTHER:
                weight += _PARALLELISM
            return weight + (_CATAPHORA if distance < 0 else 0), -abs(distance)

        return max(self._discourse.candidates(pronoun, _SENTENCES_BACK), key=merit, default=None)

    def _count(self, phrase: Phrase) -> None:
        """Each factor counts once in a sentence, however many mentions earn it."""
        factors = self._factors[self._discourse.entity(phrase)]
        factors["recency"] = _RECENCY
        factors[phrase.role.name] = _ROLE_WEIGHTS.get(phrase.role, 0)
        if not phrase.is_set_off:
            factors["not adverbial"] = _NOT_ADVERBIAL
        if not phrase.is_embedded:
            factors["not embedded"] = _NOT_EMBEDDED
