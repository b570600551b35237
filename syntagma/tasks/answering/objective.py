"""What a reader learns: one softmax over a window's spans and its having no answer."""

from collections.abc import Sequence
from dataclasses import asdict

import numpy as np
import torch
from torch import Tensor, nn

from syntagma.core.arrays import Floats, Ints
from syntagma.neural.transformer.network import Body, pad_rows, presence, states_at
from syntagma.neural.transformer.training import Objective
from syntagma.tasks.answering.examples import Example
from syntagma.tasks.answering.head import EDGE_UNITS, INSIDE_A_WORD, PAIR_UNITS, SpanHead
from syntagma.tasks.answering.windows import LONGEST_ANSWER, ContextWindow

_IMPOSSIBLE = -1e4
_FIRST_NO_ANSWER_LOGIT = 5.0  # it stands alone against some hundreds of spans


class LearningHead(nn.Module):
    """`SpanHead`, as PyTorch trains it."""

    def __init__(self, units: int) -> None:
        super().__init__()
        self.edges = nn.Parameter(torch.randn(EDGE_UNITS, units) * 0.02)
        self.lengths = nn.Parameter(-torch.arange(1, LONGEST_ANSWER + 1).log())
        self.no_answer = nn.Parameter(torch.zeros(2, units))
        self.no_answer_bias = nn.Parameter(torch.tensor([_FIRST_NO_ANSWER_LOGIT]))

    def resume_from(self, head: SpanHead) -> None:
        self.load_state_dict({name: torch.tensor(own) for name, own in asdict(head).items()})

    def arrays(self) -> dict[str, Floats]:
        return {name: weight.numpy() for name, weight in self.state_dict().items()}

    def forward(self, windows: Sequence[ContextWindow], states: Tensor) -> Tensor:
        """The log-odds [windows, first piece, last piece] of each span against no answer."""
        readings = [window.reading for window in windows]
        rows = [np.arange(len(reading))[reading.text] for reading in readings]
        edges = states_at(states, rows) @ self.edges.T
        can_start = torch.from_numpy(pad_rows([window.can_start for window in windows]))
        can_end = torch.from_numpy(pad_rows([window.can_end for window in windows]))
        starts = edges[..., 0] + INSIDE_A_WORD * ~can_start
        ends = edges[..., 1] + INSIDE_A_WORD * ~can_end + _IMPOSSIBLE * ~presence(rows)
        pairs = edges[..., 2 : 2 + PAIR_UNITS] @ edges[..., 2 + PAIR_UNITS :].mT * PAIR_UNITS**-0.5

        places = torch.arange(edges.shape[1])
        further = places - places[:, None]
        fits = (further >= 0) & (further < LONGEST_ANSWER)
        lengths = self.lengths.index_select(0, (further * fits).flatten()).view_as(further)

        heads = torch.tensor([reading.head for reading in readings])[:, None]
        shares = (torch.arange(states.shape[1]) < heads) / heads
        summary = torch.stack([states[:, 0], (shares[:, None] @ states)[:, 0]], dim=1)
        nothing = (summary * self.no_answer).sum((1, 2)) + self.no_answer_bias
        spans = (starts - nothing[:, None])[..., None] + ends[:, None] + pairs
        log_odds: Tensor = spans + (lengths + _IMPOSSIBLE * ~fits)
        return log_odds


class AnswerObjective(Objective):
    """Where a question has several right answers, their probabilities are summed."""

    def __init__(
        self, body: Body, head: LearningHead, examples: Sequence[Example], stage: int
    ) -> None:
        super().__init__()
        self.body, self.head, self.stage = body, head, stage
        self._examples = examples
        self.lengths = np.array([len(example.window.reading) for example in examples])

    def loss(self, batch: Ints) -> Tensor:
        examples = [self._examples[index] for index in batch]
        windows = [example.window for example in examples]
        states = self.body([window.reading for window in windows]).float()
        with torch.autocast("cpu", enabled=False):
            log_odds: Tensor = self.head(windows, states)
            everything: Tensor = nn.functional.softplus(log_odds.logsumexp((1, 2)))
            answers = [np.array(own.answers, np.int64).reshape(-1, 2) for own in examples]
            if not any(map(len, answers)):
                return everything.mean()
            firsts, lasts = torch.from_numpy(pad_rows(answers)).unbind(-1)
            given = presence(answers)
            chosen = log_odds[torch.arange(len(batch))[:, None], firsts, lasts]
            right = (chosen + _IMPOSSIBLE * ~given).logsumexp(1) * given.any(1)
            return (everything - right).mean()
