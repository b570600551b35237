"""Lexical association (Hindle and Rooth 1993), which can learn from cases that have no label."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence

from syntagma.tasks.attachment.cases import Attacher, Case, Decision, Phrase, Site

_SURE = 2.0  # bits
# A phrase cannot modify these, so such a case needs no label.
_PRONOUNS = frozenset(["me", "you", "him", "her", "it", "us", "them", "itself", "themselves"])


def association(given_verb: float, given_noun: float) -> float:
    """The log2 odds of the verb, from P(preposition | verb) and P(preposition | noun)."""
    return math.log2(given_verb * (1 - given_noun) / given_noun)


class LexicalAssociation(Attacher):
    def __init__(self, cases: Sequence[Case]) -> None:
        self._cases = len(cases)
        self._heads = Counter((site, p.head(site).lower()) for p, _ in cases for site in Site)
        self._attached: dict[tuple[str, ...], float] = defaultdict(float)
        doubtful = []
        for phrase, site in cases:
            if site is None and phrase.noun.lower() not in _PRONOUNS:
                doubtful.append(phrase)
            else:
                self._count(phrase, site or Site.VERB, 1)
        # Every case has a verb, so none is surely the noun's unless labelled, and the sure ones
        # alone would give everything to the verb. So doubtful cases first count half for each
        # side, and then move to the side that clearly wins.
        for phrase in doubtful:
            for site in Site:
                self._count(phrase, site, 0.5)
        for phrase, odds in [(phrase, self._odds(phrase)) for phrase in doubtful]:
            if abs(odds) > _SURE:
                self._count(phrase, Site.VERB, math.copysign(0.5, odds))
                self._count(phrase, Site.NOUN, -math.copysign(0.5, odds))

    def decide(self, phrase: Phrase) -> Decision:
        odds = self._odds(phrase)
        return Decision(Site.VERB if odds > 0 else Site.NOUN, 1 / (1 + 2**odds), "association")

    def _count(self, phrase: Phrase, site: Site, weight: float) -> None:
        preposition = phrase.preposition.lower()
        self._attached[site, preposition] += weight
        self._attached[site, preposition, phrase.head(site).lower()] += weight

    def _odds(self, phrase: Phrase) -> float:
        return association(*(self._probability(phrase, site) for site in Site))

    def _probability(self, phrase: Phrase, site: Site) -> float:
        """Smoothed towards the preposition's share among all heads of this kind."""
        preposition, head = phrase.preposition.lower(), phrase.head(site).lower()
        prior = (self._attached.get((site, preposition), 0) + 0.5) / (self._cases + 1)
        return (self._attached.get((site, preposition, head), 0) + prior) / (
            self._heads[site, head] + 1
        )
