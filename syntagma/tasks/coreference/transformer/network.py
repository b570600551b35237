"""The layers on top of the transformer, as PyTorch trains them. `scorer.py` serves them."""

from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from syntagma.core.arrays import Array, Ints
from syntagma.neural.transformer.matrices import matrix_arrays
from syntagma.neural.transformer.network import FAST_BFLOAT16
from syntagma.tasks.coreference.transformer.candidates import Candidates, Pairs, boundary_choices
from syntagma.tasks.coreference.transformer.features import mention_features, pair_features
from syntagma.tasks.coreference.transformer.layers import KEY_SCALE, SIDES, layer_sizes
from syntagma.tasks.coreference.transformer.wording import Wording

IMPOSSIBLE = -1e4

_PAIR_STEP = 256  # pairs are padded to a multiple, since bfloat16 compiles a kernel for each shape
_FEATURE_SPREAD = 0.15  # an indicator's weights start larger than those of a dense input


class WordStates(NamedTuple):
    forms: Tensor  # [words, UNITS], for finding mentions and their spans
    meanings: Tensor  # [words, UNITS], for linking them
    mention_logits: Tensor  # [words]


class LinkNetwork(nn.Module):
    def __init__(self, state_units: int, dropout: float) -> None:
        super().__init__()
        sizes = layer_sizes(state_units)
        self.layers = nn.ModuleDict({name: nn.Linear(*size) for name, size in sizes.items()})
        nn.init.normal_(self.layers["features"].get_parameter("weight"), std=_FEATURE_SPREAD)
        self._drop = nn.Dropout(dropout)

    def read(self, states: Tensor) -> WordStates:
        states = self._drop(states)
        forms = self.layers["form"](states).float().relu()
        logits = self.layers["is_mention"](forms).float()[:, 0]
        return WordStates(forms, self.layers["meaning"](states).float(), logits)

    def boundaries(self, wording: Wording, forms: Tensor, heads: Ints) -> list[Tensor]:
        """[heads, offsets] scores for the first word of each span, and for the last."""
        scores = []
        choices = boundary_choices(wording, heads)
        for (side, outwards), (words, allowed) in zip(SIDES, choices, strict=True):
            outside = (np.arange(len(forms)) + outwards).clip(0, len(forms) - 1)
            keys = self.layers[f"{side}_key"](torch.cat([forms, _rows(forms, outside)], dim=1))
            queries = self.layers[f"{side}_query"](_rows(forms, heads))
            own = (queries @ keys.T).gather(1, torch.from_numpy(words)) * KEY_SCALE
            own = own + self.layers[f"{side}_offset"](queries)
            scores.append(own.masked_fill(torch.from_numpy(~allowed), IMPOSSIBLE))
        return scores

    def links(self, found: Candidates, words: WordStates) -> tuple[Tensor, Tensor]:
        """The rough and the final scores [anaphors, antecedents]. Having no antecedent scores 0."""
        layers, everything = self.layers, slice(0, len(found))
        ends = [_rows(words.forms, found.firsts), _rows(words.forms, found.lasts)]
        described = torch.cat([*ends, torch.from_numpy(mention_features(found))], dim=1)
        mentions = self._drop(_rows(words.meanings, found.heads) + layers["mention"](described))
        queries, keys = layers["query"](mentions) * KEY_SCALE, layers["key"](mentions)
        affinities = queries @ keys.T
        prior = torch.from_numpy(found.prior(everything, everything)).clamp(min=IMPOSSIBLE)

        pairs = found.shortlist(everything, queries.detach().numpy(), keys.detach().numpy())
        fine = self._pair_scores(found, mentions, pairs)
        places = (torch.from_numpy(pairs.anaphors), torch.from_numpy(pairs.antecedents))
        final = torch.full_like(affinities, IMPOSSIBLE).index_put(places, fine)
        doubts = functional.logsigmoid(_rows(words.mention_logits, found.heads)).detach()
        return affinities + prior, final + affinities + doubts + doubts[:, None]

    def _pair_scores(self, found: Candidates, mentions: Tensor, pairs: Pairs) -> Tensor:
        layers, count = self.layers, len(pairs.anaphors)
        padded = Pairs(*(np.pad(own, (0, -count % _PAIR_STEP)) for own in pairs))
        later, earlier = padded
        features = functional.pad(
            torch.from_numpy(pair_features(found, pairs)), (0, 0, 0, len(later) - count)
        )
        units = _rows(layers["anaphor"](mentions), later)
        units = units + _rows(layers["antecedent"](mentions), earlier)
        products = _rows(mentions, later) * _rows(mentions, earlier)
        with torch.autocast("cpu", torch.bfloat16, enabled=FAST_BFLOAT16 and self.training):
            units = units + (layers["product"](products) + layers["features"](features))
            hidden = layers["hidden"](units.relu()).relu()
        scores: Tensor = layers["link"](hidden[:count].float())[:, 0]
        return scores

    def export(self) -> dict[str, Array]:
        arrays: dict[str, Array] = {}
        for name, weights in self.layers.named_parameters():
            arrays |= matrix_arrays(name, weights.detach().numpy().copy(), exact=weights.ndim == 1)
        return arrays


def _rows(values: Tensor, rows: Ints) -> Tensor:
    """Its gradient is much faster than that of indexing."""
    return values.index_select(0, torch.from_numpy(rows))
