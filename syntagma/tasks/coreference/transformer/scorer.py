"""The layers on top of the transformer, as they are served. `network.py` trains them."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from syntagma.core.arrays import Floats, Ints
from syntagma.core.artifact import Artifact
from syntagma.core.work import checked, slices
from syntagma.neural.transformer.matrices import WEIGHT_LIMIT, StoredMatrix
from syntagma.tasks.coreference.transformer.candidates import (
    LEAST_MENTION_LOGIT,
    Candidates,
    Pairs,
    boundary_choices,
)
from syntagma.tasks.coreference.transformer.features import mention_features, pair_features
from syntagma.tasks.coreference.transformer.layers import KEY_SCALE, SIDES, layer_sizes
from syntagma.tasks.coreference.transformer.wording import Wording

_ANAPHORS_AT_ONCE = 64
_HEADS_AT_ONCE = 256


class ScoredPairs(NamedTuple):
    pairs: Pairs
    scores: Floats  # having no antecedent scores 0


class LinkScorer:
    def __init__(self, artifact: Artifact, state_units: int) -> None:
        self._layers = {
            name: (
                StoredMatrix.read(artifact, f"{name}.weight", outputs, inputs)[:].T.copy(),
                artifact.bounded(f"{name}.bias", np.float32, (outputs,), WEIGHT_LIMIT),
            )
            for name, (inputs, outputs) in layer_sizes(state_units).items()
        }

    def score(
        self, wording: Wording, states: Iterable[Floats]
    ) -> tuple[Candidates, Iterator[ScoredPairs]] | None:
        """`states` are the words', a window at a time. None if the text has no two mentions."""
        forms, logits, meanings = map(np.concatenate, zip(*map(self._read, states), strict=True))
        heads = np.flatnonzero(logits > LEAST_MENTION_LOGIT)
        if len(heads) < 2:
            return None
        blocks = checked(slices(len(heads), _HEADS_AT_ONCE))
        firsts, lasts = np.hstack([self._spans(wording, forms, heads[own]) for own in blocks])
        found = Candidates(wording, heads, firsts, lasts)
        described = np.hstack([forms[firsts], forms[lasts], mention_features(found)])
        mentions = meanings + self._apply("mention", described)
        return found, self._links(found, mentions, -np.logaddexp(0, -logits[heads]))

    def _read(self, states: Floats) -> tuple[Floats, Floats, Floats]:
        """Every word's form and logit, and the meanings of those that may head a mention."""
        forms = np.maximum(self._apply("form", states), 0)
        logits = self._apply("is_mention", forms)[:, 0]
        return forms, logits, self._apply("meaning", states[logits > LEAST_MENTION_LOGIT])

    def _spans(self, wording: Wording, forms: Floats, heads: Ints) -> Ints:
        """[2, heads]: the first and the last word of each span."""
        ends = []
        choices = boundary_choices(wording, heads)
        for (side, outwards), (words, allowed) in zip(SIDES, choices, strict=True):
            near, places = np.unique(words, return_inverse=True)
            outside = (near + outwards).clip(0, len(forms) - 1)
            keys = self._apply(f"{side}_key", np.hstack([forms[near], forms[outside]]))
            queries = self._apply(f"{side}_query", forms[heads])
            scores = np.take_along_axis(queries @ keys.T, places.reshape(words.shape), axis=1)
            scores = scores * KEY_SCALE + self._apply(f"{side}_offset", queries)
            ends.append(heads + outwards * np.where(allowed, scores, -np.inf).argmax(axis=1))
        return np.array(ends)

    def _links(self, found: Candidates, mentions: Floats, doubts: Floats) -> Iterator[ScoredPairs]:
        queries, keys = self._apply("query", mentions) * KEY_SCALE, self._apply("key", mentions)
        anaphors, antecedents = (self._apply(name, mentions) for name in ("anaphor", "antecedent"))
        for block in checked(slices(len(found), _ANAPHORS_AT_ONCE)):
            later, earlier = pairs = found.shortlist(block, queries, keys)
            units = self._apply("product", mentions[later] * mentions[earlier])
            units += self._apply("features", pair_features(found, pairs))
            units += anaphors[later]
            units += antecedents[earlier]
            hidden = self._apply("hidden", np.maximum(units, 0, out=units))
            fine = self._apply("link", np.maximum(hidden, 0))[:, 0]
            affinities = np.einsum("pu,pu->p", queries[later], keys[earlier])
            yield ScoredPairs(pairs, fine + affinities + doubts[later] + doubts[earlier])

    def _apply(self, layer: str, inputs: Floats) -> Floats:
        weight, bias = self._layers[layer]
        outputs: Floats = inputs @ weight
        outputs += bias
        return outputs
