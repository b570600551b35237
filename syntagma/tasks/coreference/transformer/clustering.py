"""From the scores of pairs to clusters."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby
from operator import itemgetter

import numpy as np

from syntagma.tasks.coreference.pronouns import PronounClass, clash
from syntagma.tasks.coreference.resolver import Cluster, Mention, tidy_clusters
from syntagma.tasks.coreference.transformer.candidates import Candidates
from syntagma.tasks.coreference.transformer.scorer import ScoredPairs

_HOPELESS = -6.0  # the log odds of a link that cannot change a decision
_CERTAIN = 60.0  # keeps odds finite


def cluster(found: Candidates, scored: Iterable[ScoredPairs], link_bias: float) -> list[Cluster]:
    """Each mention joins the entity whose mentions, together, are likelier than any other's.

    It starts an entity if that is likelier still. No entity is both "he" and "she".
    """
    entities = list(range(len(found)))
    classes = [PronounClass(own) for own in found.classes.tolist()]
    pronouns: defaultdict[int, set[PronounClass]] = defaultdict(set)  # of each entity
    for anaphor, links in groupby(_odds(scored, link_bias), itemgetter(0)):
        odds: defaultdict[int, float] = defaultdict(float)
        for _, antecedent, own in links:
            entity = entities[antecedent]
            pronouns[entity].add(classes[entity])
            if not any(clash(classes[anaphor], other) for other in pronouns[entity]):
                odds[entity] += own
        if odds and odds[best := max(odds, key=odds.__getitem__)] > 1:
            entities[anaphor] = best
            pronouns[best].add(classes[anaphor])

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
