"""Backed-off counts (Collins and Brooks 1995). Words are taken exactly as they are written."""

from collections import Counter
from collections.abc import Sequence

from syntagma.tasks.attachment.cases import Attacher, Case, Decision, Phrase, Site

# Which of (verb, noun, preposition, object) each pattern of a level keeps.
_LEVELS: dict[str, list[tuple[int, ...]]] = {
    "quadruple": [(0, 1, 2, 3)],
    "triples": [(0, 1, 2), (0, 2, 3), (1, 2, 3)],
    "pairs": [(0, 2), (1, 2), (2, 3)],
    "preposition": [(2,)],
}


class BackedOff(Attacher):
    def __init__(self, cases: Sequence[Case]) -> None:
        self._counts = Counter(
            (key, site)
            for phrase, site in cases
            for level in _LEVELS
            for key in _keys(phrase, level)
        )

    def decide(self, phrase: Phrase) -> Decision:
        for level in _LEVELS:
            verbs, nouns = (
                sum(self._counts[k, site] for k in _keys(phrase, level)) for site in Site
            )
            if verbs + nouns:
                site = Site.NOUN if nouns >= verbs else Site.VERB
                return Decision(site, nouns / (verbs + nouns), level)
        return Decision(Site.NOUN, 1.0, "default")


def _keys(phrase: Phrase, level: str) -> list[tuple[object, ...]]:
    return [(pattern, *(phrase[place] for place in pattern)) for pattern in _LEVELS[level]]
