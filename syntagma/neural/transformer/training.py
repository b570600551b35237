"""The one loop that trains everything on a transformer. It resumes from its checkpoints."""

import os
from abc import ABC, abstractmethod
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import safetensors.torch
import torch
from torch import Tensor, nn

from syntagma.core.algorithm import Training
from syntagma.core.arrays import Ints
from syntagma.core.errors import InvalidInputError
from syntagma.neural.transformer.network import FAST_BFLOAT16, Body
from syntagma.neural.transformer.params import ScheduleParams, TransformerParams
from syntagma.neural.transformer.schedule import plan_steps, rate_share, usual_epochs

_WEIGHT_DECAY = 0.01
_REPORT_EVERY = 25  # steps
_CHECKPOINT_EVERY = 200
_MEASURED_STEPS = 8
_LOSS_MEMORY = 20  # the steps of one objective over which its reported loss is averaged

# oneDNN keeps the kernels that it compiles for each batch shape. As many as the BiLSTM's loop asks
# for would take gigabytes here, and save little time.
os.environ.setdefault("ONEDNN_PRIMITIVE_CACHE_CAPACITY", "1024")


class Objective(nn.Module, ABC):
    """Examples, and the layers on top of the body that learn from them."""

    lengths: Ints  # [examples], in pieces
    stage = 0  # objectives of a lower stage are finished first; those of one stage take turns

    @abstractmethod
    def loss(self, batch: Ints) -> Tensor:
        """The mean loss of these examples."""


def adaptable_body(training: Training, params: TransformerParams) -> Body:
    """Call this first: it also seeds the layers that are made after it."""
    torch.manual_seed(params.seed)
    return Body(training.dependencies["base"], params.window, params.rank)


def fit(
    body: Body, objectives: Sequence[Objective], params: ScheduleParams, training: Training
) -> dict[str, Any]:
    """Train the body and every objective's layers in place, and return facts about the run."""
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    lengths = [objective.lengths for objective in objectives]
    pieces = sum(int(own.sum()) for own in lengths)
    epochs = params.epochs or usual_epochs(pieces)
    planned = plan_steps(lengths, epochs, params.batch_pieces, params.seed)
    planned.sort(key=lambda step: objectives[step[0]].stage)
    steps = planned[: params.max_steps]
    state = _State(body, objectives, params)
    checkpoint = training.checkpoints / "transformer.safetensors" if training.checkpoints else None
    if checkpoint and checkpoint.exists():
        state.restore(checkpoint)

    state.network.train()
    for number, batch in steps[state.steps :]:
        torch.manual_seed(params.seed + state.steps)  # so that a resumed run drops the same units
        with _autocast():
            loss = objectives[number].loss(batch)
        if not loss.isfinite():
            raise InvalidInputError("learning_rate: training diverged. Try a lower rate.")
        state.update(number, loss, rate_share(state.steps, len(steps), len(planned)))
        if checkpoint and (state.steps % _CHECKPOINT_EVERY == 0 or state.steps == len(steps)):
            state.save(checkpoint)
        if state.steps % _REPORT_EVERY == 0:
            losses = ", ".join(f"{loss:.3f}" for loss in state.losses)
            step = f"step {state.steps:,} of {len(steps):,}: loss {losses}"
            training.progress(state.steps / len(steps), step)
    state.network.eval()
    with torch.no_grad(), _autocast():  # the adapters note how large their inputs get
        for number, batch in steps[-_MEASURED_STEPS:]:
            objectives[number].loss(batch)
    losses_at_end = [round(float(loss), 4) for loss in state.losses]
    return {"epochs": epochs, "steps": len(steps), "pieces": pieces, "losses": losses_at_end}


def _autocast() -> torch.autocast:
    return torch.autocast("cpu", torch.bfloat16, enabled=FAST_BFLOAT16)


class _State:
    """All that changes in training, and so all that a checkpoint holds."""

    def __init__(self, body: Body, objectives: Sequence[Objective], params: ScheduleParams) -> None:
        self.network = nn.ModuleList([body, *objectives])
        self.steps = 0
        self.losses = np.zeros(len(objectives))
        every = self.network.named_parameters()
        self._weights = {name: weight for name, weight in every if weight.requires_grad}
        own = set(body.layers.parameters()) | set(body.embedding_norm.parameters())
        groups = [
            {"params": [weight for weight in self._weights.values() if weight in own]},
            {"params": [weight for weight in self._weights.values() if weight not in own]},
        ]
        self._peak_rates = (params.learning_rate, params.head_learning_rate)
        self._optimizer = torch.optim.AdamW(
            groups, betas=(0.9, 0.98), eps=1e-6, weight_decay=_WEIGHT_DECAY, fused=True
        )

    def update(self, objective: int, loss: Tensor, share: float) -> None:
        """`share` is of the peak learning rates."""
        for group, peak in zip(self._optimizer.param_groups, self._peak_rates, strict=True):
            group["lr"] = peak * share
        torch.autograd.backward(loss)
        nn.utils.clip_grad_norm_(self._weights.values(), 1.0, foreach=True)
        self._optimizer.step()
        self._optimizer.zero_grad()
        self.steps += 1
        memory = _LOSS_MEMORY if self.losses[objective] else 1
        self.losses[objective] += (loss.item() - self.losses[objective]) / memory

    def save(self, path: Path) -> None:
        tensors = {"steps": torch.tensor(self.steps), "losses": torch.tensor(self.losses)}
        for name, weight in self._weights.items():
            tensors[f"weight/{name}"] = weight.detach()
            moments = self._optimizer.state.get(weight, {})
            tensors |= {f"{key}/{name}": value for key, value in moments.items()}
        unfinished = path.with_suffix(".part")
        safetensors.torch.save_file(tensors, unfinished)
        unfinished.replace(path)

    def restore(self, path: Path) -> None:
        tensors = safetensors.torch.load(path.read_bytes())
        self.steps, self.losses = int(tensors["steps"]), tensors["losses"].numpy()
        for name, weight in self._weights.items():
            weight.detach().copy_(tensors[f"weight/{name}"])
            if f"step/{name}" in tensors:
                keys = ("step", "exp_avg", "exp_avg_sq")
                self._optimizer.state[weight] = {key: tensors[f"{key}/{name}"] for key in keys}
