"""From the scores of pairs to clusters."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby
from operator import itemgetter

import numpy as np

from syntagma.core.work import checked
from syntagma.tasks.coreference.resolver import Cluster, Mention, tidy_clusters
from syntagma.tasks.coreference.transformer.candidates import Candidates
from syntagma.tasks.coreference.transformer.constraints import penalty, shared_subjects, traits_of
from syntagma.tasks.coreference.transformer.scorer import ScoredPairs

_HOPELESS = -6.0  # the log odds of a link that cannot change a decision
_CERTAIN = 60.0  # keeps odds finite


def cluster(found: Candidates, scored: Iterable[ScoredPairs], link_bias: float) -> list[Cluster]:
    """Each mention joins the entity whose mentions, together, are likelier than any other's.

    It starts an entity if that is likelier still.
    """
    entities, subjects = list(range(len(found))), shared_subjects(found)
    traits = [traits_of(found, index) for index in checked(entities)]  # an entity's are its first's
    for anaphor, links in groupby(_odds(scored, link_bias), itemgetter(0)):
        odds: defaultdict[int, float] = defaultdict(float)
        for _, antecedent, own in links:
            entity = entities[antecedent]
            odds[entity] += own * penalty(traits[anaphor], traits[entity])
        if anaphor in subjects:
            odds[entities[subjects[anaphor]]] = 0
        best = max(odds, key=odds.__getitem__)
        if odds[best] > 1:
            entities[anaphor] = best
            traits[best] |= traits[anaphor]

    clusters = defaultdict(list)
    spans = zip(
        found.firsts.tolist(), (found.lasts + 1).tolist(), found.heads.tolist(), strict=True
    )
    for entity, span in zip(entities, spans, strict=True):
        clusters[entity].append(Mention(*span))
    return tidy_clusters(list(clusters.values()))


def _odds(scored: Iterable[ScoredPairs], link_bias: float) -> Iterator[tuple[int, int, float]]:
    """Each anaphor and antecedent, with the odds of their link against none."""
    for (later, earlier), scores in scored:
        kept = scores + link_bias > _HOPELESS
        odds = np.exp(np.minimum(scores[kept] + link_bias, _CERTAIN))
        yield from zip(later[kept].tolist(), earlier[kept].tolist(), odds.tolist(), strict=True)
