"""The entities of a text so far, and the constraints that all three rule methods share."""

from collections import defaultdict
from collections.abc import Iterator

from syntagma.tasks.coreference.pronouns import THIRD_PERSON, PronounClass
from syntagma.tasks.coreference.resolver import Cluster, tidy_clusters
from syntagma.tasks.coreference.rules.agreement import PLURAL
from syntagma.tasks.coreference.rules.phrases import Phrase, Role


class Discourse:
    """An entity is known by one of its phrases."""

    def __init__(self, sentences: list[list[Phrase]]) -> None:
        self.sentences = sentences
        self._entities = {phrase: phrase for phrases in sentences for phrase in phrases}
        self._agreement = {phrase: phrase.agreement for phrase in self._entities}

    def entity(self, phrase: Phrase) -> Phrase:
        while (parent := self._entities[phrase]) is not phrase:
            phrase = parent
        return phrase

    def link(self, anaphor: Phrase, antecedent: Phrase) -> None:
        """Once someone has been "she", "he" no longer agrees."""
        entity = self.entity(antecedent)
        self._entities[self.entity(anaphor)] = entity
        if anaphor.pronoun in THIRD_PERSON - PLURAL:
            self._agreement[entity] &= anaphor.agreement | PLURAL

    def pronouns(self, sentence: int) -> list[Phrase]:
        """Those that the rule methods resolve."""
        return [own for own in self.sentences[sentence] if own.pronoun in THIRD_PERSON]

    def agrees(self, pronoun: Phrase, candidate: Phrase) -> bool:
        """A later pronoun is not yet resolved, and so is no candidate."""
        if candidate.pronoun and candidate.mention.head >= pronoun.mention.head:
            return False
        return pronoun.pronoun in self._agreement[self.entity(candidate)]

    def candidates(self, pronoun: Phrase, sentences_back: int) -> Iterator[Phrase]:
        """The phrases that pass agreement and binding, from the pronoun's sentence backwards."""
        own = self.sentences[pronoun.sentence]
        if pronoun.is_reflexive:
            binders = [other for other in own if are_coarguments(pronoun, other)]
            binders = [other for other in binders if self.agrees(pronoun, other)] or [
                other for other in own if other.role is Role.SUBJECT and self.agrees(pronoun, other)
            ]
            yield from (other for other in binders if other.mention.head < pronoun.mention.head)
            return
        barred = {self.entity(other) for other in own if _are_disjoint(pronoun, other)}
        first = max(pronoun.sentence - sentences_back, 0)
        for phrases in reversed(self.sentences[first : pronoun.sentence + 1]):
            for other in phrases:
                if self.agrees(pronoun, other) and self.entity(other) not in barred:
                    yield other

    def clusters(self) -> list[Cluster]:
        clusters = defaultdict(list)
        for phrase in self._entities:
            clusters[self.entity(phrase)].append(phrase.mention)
        return tidy_clusters(list(clusters.values()))


def are_coarguments(one: Phrase, other: Phrase) -> bool:
    is_shared = one is not other and one.governor is not None and one.governor == other.governor
    return is_shared and not (one.is_possessor or other.is_possessor)


def _are_disjoint(pronoun: Phrase, other: Phrase) -> bool:
    """In "he saw him", "his father" and "he saw John's dog", the two cannot corefer."""
    start, end, head = other.mention
    if are_coarguments(pronoun, other):
        return pronoun.role is not Role.OTHER  # "she saw a snake near her" is fine
    if start <= pronoun.mention.head < end:
        return other is not pronoun and (pronoun.mention.head < head or pronoun.governor == head)
    is_commanded = (
        not pronoun.is_possessor and pronoun.mention.head < head and head in pronoun.scope
    )
    return is_commanded and other.pronoun is PronounClass.NONE
