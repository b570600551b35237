"""The transformer as PyTorch trains it: whole, or through low-rank adapters (Hu et al. 2022)."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from syntagma.core.arrays import Array, Floats, Ints
from syntagma.core.artifact import Artifact
from syntagma.neural.transformer.adapters import (
    MARKS,
    Adapter,
    AdapterConfig,
    LinearChange,
    adapter_artifact,
)
from syntagma.neural.transformer.base import Base, base_artifact
from syntagma.neural.transformer.integer_linear import FrozenLinear, integer_linear
from syntagma.neural.transformer.matrices import quantize_rows
from syntagma.neural.transformer.windows import CASE, ID, MARK, SEGMENT, Reading

FAST_BFLOAT16 = torch.cpu._is_avx512_bf16_supported()

_ACTIVATIONS: dict[str, Callable[[Tensor], Tensor]] = {
    "gelu": functional.gelu,
    "gelu_tanh": partial(functional.gelu, approximate="tanh"),
    "relu": functional.relu,
}
_MASKED = -1e4
# oneDNN compiles kernels for each shape, which is slow. Rounding the rows up leaves few shapes.
_ROW_MULTIPLE = 32


class Body(nn.Module):
    """With a `rank`, only the adapters learn. With None, all but the embedding tables does."""

    def __init__(self, base: Base, window: int, rank: int | None) -> None:
        super().__init__()
        self.base, self.config = base, base.config
        self.window = min(window, base.config.positions)
        self.embedding_norm = _norm(base, "embedding_norm", learns=rank is None)
        self.cases = nn.Parameter(torch.from_numpy(base.matrices["cases"][1:]))
        self.marks = nn.Parameter(torch.zeros(MARKS - 1, self.config.hidden_size))
        self.layers = nn.ModuleList(
            _Layer(base, f"layers.{layer}", rank) for layer in range(self.config.layers)
        )

    def forward(self, readings: Sequence[Reading], layers: Sequence[int] = ()) -> Tensor:
        """The states [readings, rows, units] of these layers side by side, or else of the last.

        The rows past the end of a shorter reading hold nothing of use: see `presence`.
        """
        windows = [list(reading.windows(self.window)) for reading in readings]
        flat = [window.rows for own in windows for window in own]
        states = self._run(flat, layers or [self.config.layers])
        if len(flat) == len(readings):
            return states
        slots = iter(np.arange(states.shape[0] * states.shape[1]).reshape(states.shape[:2]))
        kept = [np.concatenate([next(slots)[window.kept] for window in own]) for own in windows]
        return states.flatten(0, 1)[torch.from_numpy(pad_rows(kept))]

    def freeze(self, layers: int) -> None:
        """Leave this many of the lowest layers as the base has them. No gradient passes them."""
        if layers:
            self.cases.requires_grad_(False)
            self.marks.requires_grad_(False)
        for layer in self.layers[:layers].requires_grad_(False).modules():
            if isinstance(layer, _AdaptedLinear):
                layer.down.detach().zero_()  # so that it takes no room in a compressed file

    def approach(self, other: Base) -> None:
        """Start the adapters as close to a base of the same sizes as their rank allows."""
        for name, layer in self.named_modules():
            if isinstance(layer, _AdaptedLinear):
                layer.approximate(other.matrices[name][:] - self.base.matrices[name][:])

    def resume_from(self, adapter: Adapter) -> None:
        """Start from a trained model's adapter, whose rank must be at most this body's."""
        self.cases.detach().copy_(torch.from_numpy(adapter.cases[1:]))
        self.marks.detach().copy_(torch.from_numpy(adapter.marks[1:]))
        for name, layer in self.named_modules():
            if isinstance(layer, _AdaptedLinear):
                up, down = map(torch.from_numpy, adapter.factors(name))
                layer.up.detach()[:, : len(down)] = up
                layer.down.detach()[: len(down)] = down

    def adapter(self) -> Artifact:
        """What this body learnt through its adapters."""
        changes = {
            name: LinearChange(_floats(layer.up), _floats(layer.down), _floats(layer.peaks))
            for name, layer in self.named_modules()
            if isinstance(layer, _AdaptedLinear)
        }
        config = AdapterConfig(window=self.window)
        return adapter_artifact(config, changes, _table(self.cases), _table(self.marks))

    def as_base(self) -> Artifact:
        """This body, trained whole, as a new base."""
        weights = {
            f"{name}.weight": self.base.matrices[name][:] for name in self.config.embeddings()
        }
        weights["cases.weight"] = _table(self.cases)
        weights |= {name: _floats(value) for name, value in self.named_parameters() if "." in name}
        return base_artifact(self.config, bytes(self.base.tokenizer_json), weights)

    def _run(self, windows: Sequence[Ints], layers: Sequence[int]) -> Tensor:
        rows, tables = pad_rows(windows), self.base.matrices
        fixed = tables["words"][rows[..., ID]] + tables["segments"][rows[..., SEGMENT]]
        states = torch.from_numpy(fixed + tables["positions"][: rows.shape[1]])
        for column, table in ((CASE, self.cases), (MARK, self.marks)):
            if rows[..., column].any():
                chosen = functional.one_hot(torch.from_numpy(rows[..., column]), len(table) + 1)
                states = states + chosen[..., 1:].float() @ table
        states = self.embedding_norm(states)
        if torch.is_autocast_enabled("cpu"):
            states = states.bfloat16()
        padding = (~presence(windows) * _MASKED).to(states.dtype)[:, None, None]
        outputs, flat = [], _flattened(states)
        for layer in self.layers[: max(layers)]:
            flat = layer(flat, padding)
            outputs.append(flat)
        return _by_window(torch.cat([outputs[layer - 1] for layer in layers], dim=-1), padding)


def _flattened(states: Tensor) -> Tensor:
    """From [windows, rows, units] to [all rows and a few of zeros, units]."""
    flat = states.flatten(0, 1)
    return functional.pad(flat, (0, 0, 0, -len(flat) % _ROW_MULTIPLE))


def _by_window(flat: Tensor, padding: Tensor) -> Tensor:
    windows, rows = len(padding), padding.shape[-1]
    return flat[: windows * rows].view(windows, rows, -1)


class _Layer(nn.Module):
    def __init__(self, base: Base, name: str, rank: int | None) -> None:
        super().__init__()
        linear: Callable[[Base, str], nn.Module]
        linear = _whole_linear if rank is None else partial(_AdaptedLinear, rank=rank)
        self.attention_in = linear(base, f"{name}.attention_in")
        self.attention_out = linear(base, f"{name}.attention_out")
        self.attention_norm = _norm(base, f"{name}.attention_norm", learns=rank is None)
        self.expand = linear(base, f"{name}.expand")
        self.contract = linear(base, f"{name}.contract")
        self.output_norm = _norm(base, f"{name}.output_norm", learns=rank is None)
        self._heads, self._activate = base.config.heads, _ACTIVATIONS[base.config.activation]

    def forward(self, states: Tensor, padding: Tensor) -> Tensor:
        # Written out, because PyTorch's fused attention has a slow backward pass on a CPU.
        projected = _by_window(self.attention_in(states), padding)
        stacked = torch.unflatten(projected, -1, (3, self._heads, -1))
        query, key, value = stacked.permute(2, 0, 3, 1, 4)  # each [windows, heads, rows, units]
        scores = torch.add(padding, query @ key.mT, alpha=query.shape[-1] ** -0.5)
        attended = _flattened((scores.softmax(-1) @ value).transpose(1, 2).flatten(2))
        states = self.attention_norm(states + self.attention_out(attended))
        output: Tensor = self.output_norm(
            states + self.contract(self._activate(self.expand(states)))
        )
        return output


class _AdaptedLinear(nn.Module):
    def __init__(self, base: Base, name: str, rank: int) -> None:
        super().__init__()
        integers, scales = quantize_rows(base.matrices[name][:])  # as serving rounds them
        bias = base.vectors[f"{name}.bias"].copy()
        self._frozen = FrozenLinear(torch.from_numpy(integers), scales, bias)
        outputs, inputs = integers.shape
        self.down = nn.Parameter(torch.empty(rank, inputs).uniform_(-1, 1) * inputs**-0.5)
        self.up = nn.Parameter(torch.zeros(outputs, rank))
        self.peaks = torch.zeros(inputs)

    def approximate(self, change: Floats) -> None:
        """By its largest singular values. They go into `up`, which otherwise starts at zero."""
        left, values, right = torch.linalg.svd(torch.from_numpy(change), full_matrices=False)
        rank = min(len(self.down), len(values))
        self.up.detach()[:, :rank] = (left * values)[:, :rank]
        self.down.detach()[:rank] = right[:rank]

    def forward(self, inputs: Tensor) -> Tensor:
        rows = inputs.flatten(0, -2)
        if not self.training:
            self.peaks = torch.maximum(self.peaks, rows.detach().abs().amax(0).float())
        if torch.is_autocast_enabled("cpu"):  # every processor with bfloat16 also has VNNI
            adapted = integer_linear(rows, self.down, self.up, self._frozen)
        else:
            integers, scales, bias = map(torch.as_tensor, self._frozen)
            fixed = functional.linear(rows, integers * scales[:, None], bias)
            adapted = torch.addmm(fixed, functional.linear(rows, self.down), self.up.T)
        return adapted.view(*inputs.shape[:-1], -1)


def _whole_linear(base: Base, name: str) -> nn.Module:
    weight = torch.from_numpy(base.matrices[name][:])
    layer = nn.Linear(weight.shape[1], weight.shape[0])
    layer.load_state_dict({"weight": weight, "bias": torch.tensor(base.vectors[f"{name}.bias"])})
    return layer


def _norm(base: Base, name: str, *, learns: bool) -> nn.Module:
    norm = nn.LayerNorm(base.config.hidden_size, base.config.norm_epsilon)
    parts = {part: torch.tensor(base.vectors[f"{name}.{part}"]) for part in ("weight", "bias")}
    norm.load_state_dict(parts)
    return norm.requires_grad_(learns)


def pad_rows(arrays: Sequence[Array], filler: int = 0) -> Array:
    """Stack as [arrays, longest, ...]."""
    shape = (len(arrays), max(map(len, arrays)), *arrays[0].shape[1:])
    padded = np.full(shape, filler, arrays[0].dtype)
    for row, array in zip(padded, arrays, strict=True):
        row[: len(array)] = array
    return padded


def presence(readings: Sequence[Reading] | Sequence[Array]) -> Tensor:
    """Bool [readings, rows]: false for padding."""
    lengths = torch.tensor([len(reading) for reading in readings])
    return torch.arange(int(lengths.max())) < lengths[:, None]


def states_at(states: Tensor, rows: Sequence[Ints]) -> Tensor:
    """From [readings, rows, units], the given rows of each reading: [readings, most, units]."""
    chosen = torch.from_numpy(pad_rows(rows)) + states.shape[1] * torch.arange(len(rows))[:, None]
    return states.flatten(0, 1).index_select(0, chosen.flatten()).view(*chosen.shape, -1)


def _floats(weights: Tensor) -> Floats:
    return weights.detach().numpy().copy()


def _table(learnt: Tensor) -> Floats:
    """Row 0 stands for no case or no mark, and stays zero."""
    return np.pad(_floats(learnt), [(1, 0), (0, 0)])
