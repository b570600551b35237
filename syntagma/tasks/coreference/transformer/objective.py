"""What the network learns from a text: its mentions, their spans, and their antecedents."""

from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from syntagma.core.arrays import Array, Ints
from syntagma.neural.transformer.network import Body
from syntagma.neural.transformer.training import Objective
from syntagma.tasks.coreference.annotations import AnnotatedText, Coverage
from syntagma.tasks.coreference.transformer.candidates import LEAST_MENTION_LOGIT, Candidates
from syntagma.tasks.coreference.transformer.network import IMPOSSIBLE, LinkNetwork, WordStates
from syntagma.tasks.coreference.transformer.wording import Wording

_UNMARKED = -1
_MENTION_WEIGHT, _SPAN_WEIGHT, _ROUGH_WEIGHT, _PRONOUN_WEIGHT = 0.5, 0.5, 0.2, 2.0
_LOSS_WORDS = 10  # the loss is for this many words
_MOST_CANDIDATES = 0.45  # of the words: at first, every word looks like a mention
_SMALLEST_PROBABILITY = 1e-5


class _Example:
    """Its arrays have an item for each word, which describes the mention that the word heads."""

    def __init__(self, text: AnnotatedText, body: Body) -> None:
        self.wording, self.coverage = Wording(text.sentences, body.base), text.coverage
        self.first_head = text.clusters[0][0].head if text.clusters else 0
        self.entities = np.full(len(self.wording), _UNMARKED)
        self.offsets = np.zeros((2, len(self.wording)), np.int64)
        # Of two mentions with one head, that of the larger cluster is kept.
        for entity, cluster in sorted(enumerate(text.clusters), key=lambda own: len(own[1])):
            for start, end, head in cluster:
                self.entities[head] = entity
                self.offsets[:, head] = head - start, end - 1 - head


class CoreferenceObjective(Objective):
    def __init__(self, body: Body, texts: Sequence[AnnotatedText], dropout: float) -> None:
        super().__init__()
        self._examples = [_Example(text, body) for text in texts]
        self.lengths = np.array([len(own.wording.pieces.reading) for own in self._examples])
        self.body = body
        self.network = LinkNetwork(2 * body.config.hidden_size, dropout)

    def loss(self, batch: Ints) -> Tensor:
        examples = [self._examples[index] for index in batch]
        pieces = [example.wording.pieces for example in examples]
        states = self.body([own.reading for own in pieces], self.body.config.middle_and_last())
        firsts = [own.firsts + row * states.shape[1] for row, own in enumerate(pieces)]
        rows = torch.from_numpy(np.concatenate(firsts))
        words = self.network.read(states.flatten(0, 1).index_select(0, rows))
        parts = zip(*(torch.split(own, list(map(len, firsts))) for own in words), strict=True)
        # Each text has shapes of its own, and bfloat16 would compile a kernel for every one.
        with torch.autocast("cpu", enabled=False):
            losses = [
                self._loss_of(example, WordStates(*own))
                for example, own in zip(examples, parts, strict=True)
            ]
        return torch.stack(losses).sum() * _LOSS_WORDS / len(rows)

    def _loss_of(self, example: _Example, words: WordStates) -> Tensor:
        marked = example.entities != _UNMARKED
        heads = _training_heads(words.mention_logits.detach().numpy(), marked)
        before, after = boundaries = self.network.boundaries(example.wording, words.forms, heads)
        firsts, lasts = heads - before.argmax(1).numpy(), heads + after.argmax(1).numpy()
        rough, final = self.network.links(Candidates(example.wording, heads, firsts, lasts), words)

        is_complete = example.coverage is Coverage.ALL
        loss = _MENTION_WEIGHT * functional.binary_cross_entropy_with_logits(
            words.mention_logits,
            torch.from_numpy(marked).float(),
            torch.from_numpy(marked | is_complete).float(),
            reduction="sum",
        )
        entities = example.entities[heads]
        if example.coverage is Coverage.ONE_PRONOUN:
            pronoun = int(heads.searchsorted(example.first_head))
            return loss + _PRONOUN_WEIGHT * _pronoun_loss(final, entities, pronoun)
        for scores, offsets in zip(boundaries, example.offsets[:, heads], strict=True):
            right = (np.arange(scores.shape[1]) == offsets[:, None]) & marked[heads, None]
            loss = loss + _SPAN_WEIGHT * _choice_loss(scores, right)
        same = (entities[:, None] == entities) & marked[heads]
        loss = loss + _ROUGH_WEIGHT * _choice_loss(rough, same)
        is_new = ~(same & _possible(final)).any(axis=1) & (marked[heads] | is_complete)
        return loss + _choice_loss(functional.pad(final, (1, 0)), np.c_[is_new, same])


def same_entity_probabilities(links: Tensor, mention: int) -> Tensor:
    """For each mention, the chance that its chain of antecedents meets that of `mention`.

    `links[i, j]` is the chance that i takes j. Two independent walks both visit k if they first
    meet at some m and then each go from m to k, which gives a triangular system for the meetings.
    """
    identity = torch.eye(len(links))
    visits = torch.linalg.solve_triangular(identity - links, identity, upper=False)
    meetings: Tensor = torch.linalg.solve_triangular(
        visits.square(), visits * visits[mention], upper=False, left=False
    )
    return meetings.sum(dim=1)


def _pronoun_loss(scores: Tensor, entities: Ints, pronoun: int) -> Tensor:
    """The pronoun may reach its name through mentions that the row does not mark."""
    links = functional.pad(scores, (1, 0)).softmax(dim=1)[:, 1:]
    names = np.flatnonzero((entities != _UNMARKED) & (np.arange(len(entities)) != pronoun))
    together = same_entity_probabilities(links, pronoun)[names]
    right = torch.from_numpy(entities[names] == entities[pronoun])
    chances = torch.where(right, together, 1 - together).clamp(min=0)
    return -(chances + _SMALLEST_PROBABILITY).log().sum()


def _choice_loss(scores: Tensor, right: Array) -> Tensor:
    """The negative log of the chance of any right choice, summed over the rows that have one."""
    right = right & _possible(scores)
    rows = np.flatnonzero(right.any(axis=1))
    scores = scores.index_select(0, torch.from_numpy(rows))
    chosen = scores.masked_fill(torch.from_numpy(~right[rows]), IMPOSSIBLE)
    return (scores.logsumexp(dim=1) - chosen.logsumexp(dim=1)).sum()


def _possible(scores: Tensor) -> Array:
    return scores.detach().numpy() > IMPOSSIBLE / 2


def _training_heads(logits: Array, marked: Array) -> Ints:
    """The marked heads, and the words that serving would take for heads."""
    likeliest = np.argsort(-logits)[: int(_MOST_CANDIDATES * len(logits)) + 1]
    chosen = marked.copy()
    chosen[likeliest[logits[likeliest] > LEAST_MENTION_LOGIT]] = True
    chosen[likeliest[0]] = True
    return np.flatnonzero(chosen)
