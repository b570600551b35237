"""What the labeller learns from a sentence: its predicates, their rolesets and their arguments."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from syntagma.core.arrays import Array, Ints
from syntagma.neural.pairs.grid import Anchors
from syntagma.neural.pairs.network import PairNetwork, dense_arrays, rows_at, table_arrays
from syntagma.neural.training import IGNORED
from syntagma.neural.transformer.network import Body, pad_rows, presence, states_at
from syntagma.neural.transformer.pieces import WordReading
from syntagma.neural.transformer.training import Objective
from syntagma.numeric.ragged import offsets_of
from syntagma.tasks.roles.decoding import write_tags
from syntagma.tasks.roles.frames import WORD_CLASSES, Candidate, Frames
from syntagma.tasks.roles.model import REACH, SENSE_SIZE, SIZES
from syntagma.tasks.roles.rows import RolePredicateRow, RoleSentenceRow

_DROPOUT = 0.2
_SENSE_DROPOUT = 0.15  # a predicate without a frame has no sense to go by
_SMOOTHING = 0.005
_PAIR_WEIGHT = 3.0


class _Predicate(NamedTuple):
    at: int
    options: Ints  # its candidates' numbers, the right one first
    tags: Ints  # of the words within reach


class _Sentence(NamedTuple):
    reading: WordReading
    classes: Ints
    predicates: list[_Predicate]


class RoleObjective(Objective):
    def __init__(
        self,
        body: Body,
        rows: Sequence[RoleSentenceRow],
        frames: Frames,
        roles: Sequence[str],
        traits: Sequence[str],
    ) -> None:
        super().__init__()
        self.body, self._frames = body, frames
        self._roles = {role: number for number, role in enumerate(roles)}
        self._candidates: dict[Candidate, int] = {}
        self._sentences = [self._sentence(row) for row in rows]
        self.lengths = np.array([len(own.reading.reading) for own in self._sentences])

        numbers = {trait: number for number, trait in enumerate(traits)}
        self._traits = [
            [numbers[trait] for trait in frames.traits(own) if trait in numbers]
            for own in self._candidates
        ]
        self._glosses = torch.from_numpy(
            np.stack([frames.frames[own.frame].gloss(body.base) for own in self._candidates])
        )
        hidden = body.config.hidden_size
        self.words = nn.Linear(2 * hidden, SIZES.word)
        self.classes = nn.Parameter(torch.zeros(WORD_CLASSES, SIZES.word))
        self.predicate = nn.Linear(SIZES.word, 1)
        self.traits = nn.Parameter(0.02 * torch.randn(len(traits), SENSE_SIZE))
        self.gloss = nn.Linear(hidden, SENSE_SIZE)
        self.query = nn.Linear(SIZES.word, SENSE_SIZE)
        self.sense = nn.Linear(SENSE_SIZE, SIZES.word)
        self.pairs = PairNetwork(SIZES, 2 * len(roles) + 1, _DROPOUT)

    def loss(self, batch: Ints) -> Tensor:
        sentences = [self._sentences[index] for index in batch]
        readings = [own.reading for own in sentences]
        states = self.body([own.reading for own in readings], self.body.config.middle_and_last())
        firsts = [own.firsts for own in readings]
        with torch.autocast("cpu", enabled=False):
            return self._head_loss(sentences, states_at(states, firsts)[presence(firsts)].float())

    def _head_loss(self, sentences: Sequence[_Sentence], states: Tensor) -> Tensor:
        classes = rows_at(self.classes, np.concatenate([own.classes for own in sentences]))
        words = functional.relu(self.words(states) + classes)
        words = functional.dropout(words, _DROPOUT, self.training)

        bounds = offsets_of(own.classes for own in sentences)
        predicates = [found for own in sentences for found in own.predicates]
        owners = np.repeat(np.arange(len(sentences)), [len(own.predicates) for own in sentences])
        at = bounds[owners] + np.array([own.at for own in predicates], np.int64)
        wanted = torch.zeros(len(words)).index_fill(0, torch.from_numpy(at), 1)
        summed = functional.binary_cross_entropy_with_logits(
            self.predicate(words)[:, 0], wanted, reduction="sum"
        )
        if predicates:
            anchors = Anchors.within(at, bounds[owners], bounds[owners + 1], REACH)
            summed = summed + self._predicate_loss(words, anchors, predicates)
        return summed / len(words)

    def export(self) -> dict[str, Array]:
        arrays = table_arrays("classes", self.classes) | table_arrays("traits", self.traits)
        for name in ("words", "predicate", "gloss", "query", "sense"):
            arrays |= dense_arrays(name, getattr(self, name))
        return arrays

    def _predicate_loss(
        self, words: Tensor, anchors: Anchors, predicates: Sequence[_Predicate]
    ) -> Tensor:
        own, options = rows_at(words, anchors.at), [found.options for found in predicates]
        senses = self._senses(pad_rows(options))
        fits = (senses * self.query(own)[:, None]).sum(-1)
        of_senses = -fits.masked_fill(~presence(options), -1e4).log_softmax(-1)[:, 0].sum()

        kept = torch.rand(len(own), 1) >= _SENSE_DROPOUT * self.training
        scores = self.pairs(words, own + self.sense(senses[:, 0] * kept), anchors)
        tags = torch.from_numpy(pad_rows([found.tags for found in predicates], IGNORED).T.ravel())
        of_tags = functional.cross_entropy(
            scores.flatten(0, 1), tags, reduction="sum", label_smoothing=_SMOOTHING
        )
        # A long sentence has more pairs for each argument, and would otherwise outweigh the rest.
        loss: Tensor = of_senses + _PAIR_WEIGHT * of_tags / float(np.sqrt(anchors.lengths.mean()))
        return loss

    def _senses(self, candidates: Ints) -> Tensor:
        distinct, places = np.unique(candidates, return_inverse=True)
        traits = [self._traits[number] for number in distinct]
        flat, starts = (
            torch.from_numpy(np.concatenate(traits)),
            torch.from_numpy(offsets_of(traits)),
        )
        summed = functional.embedding_bag(flat, self.traits, starts[:-1], mode="sum")
        glosses = functional.dropout(rows_at(self._glosses, distinct), _DROPOUT, self.training)
        return rows_at(summed + self.gloss(glosses), places.reshape(candidates.shape))

    def _sentence(self, row: RoleSentenceRow) -> _Sentence:
        by_place = {found.start: found for found in row.predicates}
        return _Sentence(
            self.body.base.pieces.read_words(row.tokens),
            self._frames.word_classes(row.tokens),
            [self._predicate(row.tokens, found) for found in by_place.values()],
        )

    def _predicate(self, words: Sequence[str], found: RolePredicateRow) -> _Predicate:
        frames, numbers = self._frames, self._candidates
        candidates = frames.candidates(words, found.start)
        candidates.sort(key=lambda own: frames.frames[own.frame].roleset != found.roleset)
        options = np.array([numbers.setdefault(own, len(numbers)) for own in candidates])
        spans = [(own.start, own.end, self._roles[own.role]) for own in found.arguments]
        tags = write_tags([(found.start, found.end, 0), *spans], len(words))
        near = slice(max(found.start - REACH, 0), found.start + REACH + 1)
        return _Predicate(found.start, options, tags[near].copy())
