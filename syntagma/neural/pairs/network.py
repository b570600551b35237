"""The pair network as PyTorch trains it. `scorer.py` serves it."""

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from syntagma.core.arrays import Array, Ints
from syntagma.core.artifact import Artifact
from syntagma.neural.pairs.grid import DISTANCES, Anchors
from syntagma.neural.pairs.scorer import PairSizes
from syntagma.neural.transformer.matrices import matrix_arrays
from syntagma.neural.transformer.network import FAST_BFLOAT16


class PairNetwork(nn.Module):
    """Call it outside autocast. Every batch has new shapes, and bfloat16 compiles for each."""

    def __init__(self, sizes: PairSizes, outputs: int, dropout: float) -> None:
        super().__init__()
        self.sizes, self._dropout = sizes, dropout
        self.word = nn.Linear(sizes.word, 2 * sizes.pair)
        self.anchor = nn.Linear(sizes.word, 2 * sizes.pair)
        self.distances = nn.Parameter(0.3 * torch.randn(DISTANCES, sizes.pair))
        self.rightward = nn.LSTM(sizes.pair, sizes.hidden)
        self.leftward = nn.LSTM(sizes.pair, sizes.hidden)
        self.output = nn.Linear(2 * sizes.hidden + sizes.pair, outputs)

    def forward(self, words: Tensor, views: Tensor, anchors: Anchors) -> Tensor:
        """Scores [longest, anchors, outputs]. Those past an anchor's last word are of no use."""
        word_sum, word_factor = rows_at(self.word(words), anchors.words()).chunk(2, -1)
        anchor_sum, anchor_factor = self.anchor(views).chunk(2, -1)
        distances = rows_at(self.distances, anchors.distances())
        pairs = torch.tanh(word_sum + anchor_sum + word_factor * anchor_factor + distances)

        steps, count = np.arange(len(pairs))[:, None], len(views)
        backwards = np.where(steps < anchors.lengths, anchors.lengths - 1 - steps, steps)
        reversal = backwards * count + np.arange(count)
        leftward = _read(self.leftward, rows_at(pairs.flatten(0, 1), reversal))
        states = [_read(self.rightward, pairs), rows_at(leftward.flatten(0, 1), reversal), pairs]
        joined = torch.cat(states, -1)
        # One mask for all of an anchor's pairs: a mask for each would cost more than the LSTM.
        kept = functional.dropout(torch.ones_like(joined[0]), self._dropout, self.training)
        scores: Tensor = self.output(joined * kept)
        return scores

    def artifact(self) -> Artifact:
        arrays = table_arrays("distances", self.distances)
        for name in ("word", "anchor", "output"):
            arrays |= dense_arrays(name, getattr(self, name))
        for name in ("rightward", "leftward"):
            own = getattr(self, name).state_dict()
            weight = torch.cat([own["weight_ih_l0"], own["weight_hh_l0"]], 1)
            arrays |= table_arrays(f"{name}.weight", weight)
            arrays[f"{name}.bias"] = (own["bias_ih_l0"] + own["bias_hh_l0"]).numpy()
        return Artifact(self.sizes, arrays)


def _read(lstm: nn.LSTM, inputs: Tensor) -> Tensor:
    """Padded to one of a few shapes, since compiling for a new one takes longer than running."""
    length, count = inputs.shape[:2]
    padded = functional.pad(
        inputs, (0, 0, 0, _rounded(count) - count, 0, _rounded(length) - length)
    )
    with torch.autocast("cpu", torch.bfloat16, enabled=FAST_BFLOAT16 and lstm.training):
        states: Tensor = lstm(padded)[0]
    return states[:length, :count].float()


def _rounded(size: int) -> int:
    """Up by at most a quarter, to a multiple of 4."""
    step = max(1 << max(size.bit_length() - 3, 0), 4)
    return -(-size // step) * step


def rows_at(table: Tensor, rows: Ints) -> Tensor:
    """`table[rows]`, with a faster backward pass."""
    return table.index_select(0, torch.from_numpy(rows.ravel())).view(*rows.shape, -1)


def table_arrays(name: str, table: Tensor) -> dict[str, Array]:
    """What `StoredMatrix` reads."""
    return matrix_arrays(name, table.detach().numpy())


def dense_arrays(name: str, layer: nn.Linear) -> dict[str, Array]:
    """What `Dense` reads."""
    bias = layer.bias.detach().numpy().copy()
    return {**table_arrays(f"{name}.weight", layer.weight), f"{name}.bias": bias}
