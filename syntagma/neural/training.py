"""The training loop: batches of like length, AdamW, weight averaging and checkpoints."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import safetensors.torch
import torch
from torch import Tensor, nn

from syntagma.core.algorithm import Training
from syntagma.core.arrays import Ints
from syntagma.core.errors import InvalidInputError
from syntagma.neural.params import NetworkParams

IGNORED = -100  # the target of padding, and of a word that is not annotated

_WARMUP_SHARE = 0.03
_FINAL_RATE_SHARE = 0.05
_WEIGHT_DECAY = 0.05
_AVERAGED_SHARE = 0.06  # of all steps: the time constant of the moving average
_AVERAGE_EVERY = 4
_FEWEST_BATCHES = 4  # in an epoch, so that a small corpus still takes enough steps

# oneDNN compiles kernels for each batch shape, and by default keeps too few of them.
os.environ.setdefault("ONEDNN_PRIMITIVE_CACHE_CAPACITY", "8192")
os.environ.setdefault("LRU_CACHE_CAPACITY", "8192")


def fit(
    network: nn.Module,
    loss_of: Callable[[Ints], Tensor],
    lengths: Ints,
    params: NetworkParams,
    training: Training,
) -> float:
    """Train, leave the averaged weights in `network`, and return the last epoch's loss a word.

    `loss_of` takes the indexes of a batch's sentences, and sums the loss over their words.
    """
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    state = _State(network, params)
    checkpoint = training.checkpoints / "network.safetensors" if training.checkpoints else None
    if checkpoint and checkpoint.exists():
        state.restore(checkpoint)
    batch_words = min(params.batch_words, max(1, int(lengths.sum()) // _FEWEST_BATCHES))
    fast_bfloat16 = torch.cpu._is_avx512_bf16_supported()

    network.train()
    for epoch in range(state.epochs, params.epochs):
        random = np.random.default_rng([params.seed, epoch])
        torch.manual_seed(int(random.integers(2**31)))
        batches = _batches(lengths, batch_words, random)
        steps, total = params.epochs * len(batches), 0.0
        for step, batch in enumerate(batches, epoch * len(batches)):
            with torch.autocast("cpu", torch.bfloat16, enabled=fast_bfloat16):
                loss = loss_of(batch)
            if not loss.isfinite():
                raise InvalidInputError("learning_rate: training diverged. Try a lower rate.")
            torch.autograd.backward(loss / batch_words)
            state.update(step, steps)
            total += loss.item()
            if step % 50 == 49:
                training.progress(step / steps, f"epoch {epoch + 1} of {params.epochs}")
        state.epochs, state.loss = epoch + 1, total / int(lengths.sum())
        if checkpoint:
            state.save(checkpoint)
        training.progress(state.epochs / params.epochs, f"epoch {epoch + 1}: loss {state.loss:.3f}")
    network.load_state_dict(state.average)
    network.eval()
    return state.loss


def pad(rows: Sequence[Ints], filler: int) -> Tensor:
    """Stack sentences as [length, sentences, ...]."""
    padded = np.full((max(map(len, rows)), len(rows), *rows[0].shape[1:]), filler, np.int64)
    for column, row in enumerate(rows):
        padded[: len(row), column] = row
    return torch.from_numpy(padded)


def _batches(lengths: Ints, batch_words: int, random: np.random.Generator) -> list[Ints]:
    order = np.argsort(-lengths + random.random(len(lengths)))
    batches, first = [], 0
    while first < len(order):
        size = max(1, batch_words // int(lengths[order[first]]))
        batches.append(order[first : first + size])
        first += size
    return [batches[index] for index in random.permutation(len(batches))]


class _State:
    """All that changes in training, and so all that a checkpoint holds."""

    def __init__(self, network: nn.Module, params: NetworkParams) -> None:
        self.epochs, self.loss = 0, 0.0
        self._peak_rate = params.learning_rate
        self._weights = dict(network.named_parameters())
        self.average = {name: weight.detach().clone() for name, weight in self._weights.items()}
        self._optimizer = torch.optim.AdamW(
            self._weights.values(), betas=(0.9, 0.95), weight_decay=_WEIGHT_DECAY, fused=True
        )

    def update(self, step: int, steps: int) -> None:
        done = (step + 1) / steps
        share = min(done / _WARMUP_SHARE, 1 - (1 - _FINAL_RATE_SHARE) * done)
        self._optimizer.param_groups[0]["lr"] = self._peak_rate * share
        nn.utils.clip_grad_norm_(self._weights.values(), 1.0, foreach=True)
        self._optimizer.step()
        self._optimizer.zero_grad()
        if step % _AVERAGE_EVERY == 0:
            memory = 1 + min(_AVERAGED_SHARE * steps, step / 5) / _AVERAGE_EVERY
            for name, weight in self._weights.items():
                self.average[name].lerp_(weight.detach(), 1 / memory)

    def save(self, path: Path) -> None:
        tensors = {"epochs": torch.tensor(self.epochs), "loss": torch.tensor(self.loss)}
        for name, weight in self._weights.items():
            tensors |= {f"weight/{name}": weight.detach(), f"average/{name}": self.average[name]}
            moments = self._optimizer.state[weight]
            tensors |= {f"{key}/{name}": value for key, value in moments.items()}
        unfinished = path.with_suffix(".part")
        safetensors.torch.save_file(tensors, unfinished)
        unfinished.replace(path)

    def restore(self, path: Path) -> None:
        tensors = safetensors.torch.load(path.read_bytes())
        self.epochs, self.loss = int(tensors["epochs"]), float(tensors["loss"])
        for name, weight in self._weights.items():
            weight.detach().copy_(tensors[f"weight/{name}"])
            self.average[name] = tensors[f"average/{name}"]
            if f"step/{name}" in tensors:
                keys = ("step", "exp_avg", "exp_avg_sq")
                self._optimizer.state[weight] = {key: tensors[f"{key}/{name}"] for key in keys}
