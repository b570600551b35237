"""Generalises the preposition's object through WordNet's nouns (Clark and Weir 2000)."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache

from syntagma.tasks.attachment.cases import Attacher, Case, Decision, Phrase, Site
from syntagma.tasks.words.model import PartOfSpeech
from syntagma.tasks.words.taxonomy.hierarchy import ancestors
from syntagma.tasks.words.taxonomy.model import Taxonomy

_ROOT = -1  # added above the hierarchy's own roots
_SIGNIFICANCE = 0.05
_MAX_CLIMB = 50  # an imported hierarchy may have cycles

Mass = dict[int, float]
"""A count for each class, which covers all the senses below it."""

_Head = tuple[Site, str | None]  # None stands for any head of its kind


def g_squared(table: Iterable[tuple[float, float]]) -> tuple[float, int]:
    """Dunning's statistic and its degrees of freedom. Rows are (count with the word, total)."""
    rows = [(part, total) for part, total in table if total > 0]
    share = sum(part for part, _ in rows) / (sum(total for _, total in rows) or 1)
    cells = [(part, total * share) for part, total in rows]
    cells += [(total - part, total * (1 - share)) for part, total in rows]
    statistic = 2 * sum(seen * math.log(seen / due) for seen, due in cells if min(seen, due) > 1e-9)
    return statistic, len(rows) - 1


@cache
def critical_value(degrees: int) -> float:
    from scipy.special import chdtri

    return float(chdtri(degrees, _SIGNIFICANCE)) if degrees > 0 else math.inf


class ClassBased(Attacher):
    def __init__(self, cases: Sequence[Case], taxonomy: Taxonomy) -> None:
        self._taxonomy = taxonomy
        self._heads: Counter[_Head] = Counter()
        self._pairs: Counter[tuple[_Head, str]] = Counter()
        self._mass: dict[object, Mass] = defaultdict(lambda: defaultdict(float))
        classes_of = cache(self._classes)
        for phrase, site in cases:
            assert site is not None
            preposition = phrase.preposition.lower()
            heads = [self._head(phrase, site), (site, None)]
            self._heads.update(heads)
            self._pairs.update((head, preposition) for head in heads)
            for key in (None, preposition, *((head, preposition) for head in heads)):
                mass = self._mass[key]
                for node, share in classes_of(phrase.object).items():
                    mass[node] += share
        self._children: dict[int, list[int]] = defaultdict(list)
        for node in self._mass[None].keys() - {_ROOT}:
            for parent in self._parents(node):
                self._children[parent].append(node)

    def decide(self, phrase: Phrase) -> Decision:
        preposition = phrase.preposition.lower()
        own = [self._head(phrase, site) for site in Site]
        heads = [head if head in self._heads else (head[0], None) for head in own]
        senses = self._senses(phrase.object) if self._mass.get(preposition) else []
        scorers: list[tuple[str, Callable[[_Head], float]]] = [
            (
                "classes",
                lambda head: max((self._score(head, preposition, s) for s in senses), default=0),
            ),
            ("head", lambda head: self._pairs[head, preposition] / (self._heads[head] or 1)),
            ("preposition", lambda head: self._pairs[(head[0], None), preposition]),
        ]
        for basis, score in scorers:
            verb, noun = map(score, heads)
            if verb or noun:
                return Decision(
                    Site.VERB if verb > noun else Site.NOUN, noun / (verb + noun), basis
                )
        return Decision(Site.NOUN, 1.0, "default")

    def _score(self, head: _Head, preposition: str, sense: int) -> float:
        """P(head | its class, preposition) P(preposition | its class) P(sense) / P(head)."""
        everything, with_preposition = self._mass[None], self._mass[preposition]
        with_head = self._mass.get((head, preposition))
        if not with_head:
            return 0.0
        return (
            self._share(sense, with_head, with_preposition)
            * self._share(sense, with_preposition, everything)
            * (everything.get(sense, 0) + 0.1)
            / self._heads[head]
        )

    def _share(self, node: int, part: Mass, whole: Mass) -> float:
        """`part` over `whole`, in the widest class above a sense whose children are all alike."""
        for _ in range(_MAX_CLIMB):
            if node == _ROOT:
                break
            (statistic, degrees), parent = min(
                (g_squared((part.get(c, 0), whole.get(c, 0)) for c in self._children.get(p, ())), p)
                for p in self._parents(node)
            )
            if whole.get(node) and statistic > critical_value(degrees):
                break
            node = parent
        return part.get(node, 0) / (whole.get(node) or 1)

    def _classes(self, word: str) -> Mass:
        senses = self._senses(word)
        shares: Mass = defaultdict(float)
        for sense in senses:
            for node in (_ROOT, *ancestors([sense], self._taxonomy.parents)):
                shares[node] += 1 / len(senses)
        return shares

    def _senses(self, word: str) -> list[int]:
        if word[:1].isdigit() or word in ("$", "%"):
            is_year = len(word) == 4 and word[:2] in ("18", "19", "20")
            word = {"$": "money", "%": "percent"}.get(word, "year" if is_year else "integer")
        return self._taxonomy.senses(word, PartOfSpeech.NOUN)

    def _head(self, phrase: Phrase, site: Site) -> _Head:
        word = phrase.head(site).lower()
        lemmas = self._taxonomy.lemmatize(word, PartOfSpeech(site.value))
        return site, min(lemmas, key=len, default="0" if word[:1].isdigit() else word)

    def _parents(self, node: int) -> list[int]:
        return self._taxonomy.parents(node) or [_ROOT]
