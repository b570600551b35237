"""Chooses the sense whose examples lie nearest in a transformer's states (Peters et al. 2018).

A sense's gloss counts as one more example until it has enough, so every sense can be chosen.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import groupby
from typing import Annotated

import numpy as np
from pydantic import Field

from syntagma.core.algorithm import Dependencies, ModelRef, Task, Trained, Training, stage
from syntagma.core.arrays import Floats, Ints
from syntagma.core.artifact import Artifact
from syntagma.core.work import slices
from syntagma.neural.transformer.matrices import StoredMatrix, matrix_arrays
from syntagma.numeric.matrices import count_cells
from syntagma.tasks.senses.context_vectors import SENTENCE, WORD, ContextVectors, unit_vectors
from syntagma.tasks.senses.examples import Examples
from syntagma.tasks.senses.glosses import gloss_vectors
from syntagma.tasks.senses.model import SenseModel, SupervisedParams, best_of, choice_of
from syntagma.tasks.senses.targets import Context, Target
from syntagma.tasks.words.taxonomy.disambiguator import Choice
from syntagma.tasks.words.taxonomy.model import Taxonomy
from syntagma.tasks.words.vocabulary import fold

# Fitted by logistic regression on SemCor documents that were held out. Each pair weighs the
# cosines of the word and of its sentence.
COSINE_WEIGHTS = np.array([9.5, 5.2])
GLOSS_ONLY_WEIGHTS = np.array([4.0, 5.5])  # if no sense of the word has an example
FREQUENCY_WEIGHT = 0.7
ENOUGH_EXAMPLES = 10

_CACHED_SENSES = 20_000
_SAMPLED_GLOSSES = 300
_LEAST_SHRINKAGE = 0.1
_TYPICAL_EXAMPLES = 20  # a sense with more has no greater say in the centre or the covariance


class NearestSenseParams(SupervisedParams):
    base: Annotated[str, ModelRef(Task.BASE)] = Field(
        "en-transformer", description="The transformer that reads sentences. It is not changed."
    )
    max_examples: int = Field(
        50,
        ge=1,
        le=10**6,
        description="A sentence is skipped once each of its senses has this many examples.",
    )


def train_nearest_sense(training: Training, params: NearestSenseParams) -> Trained:
    examples, encoder = Examples.read(training), ContextVectors(training.dependencies["base"])
    random = np.random.default_rng(params.seed)
    chosen = _enough(examples, params.max_examples, random)
    vectors = encoder.of_occurrences(
        [examples.occurrences[at] for at in chosen], stage(training.progress, 0.1, 0.95)
    )
    rows = examples.rows[chosen]
    sizes = np.bincount(rows, minlength=len(examples.table))
    means = _means(vectors, rows, sizes)
    glosses = _sample_glosses(encoder, examples.inventory.taxonomy, random)
    weights = np.minimum(sizes, _TYPICAL_EXAMPLES).astype(np.float32)
    centre = np.tensordot(weights, means, 1) + glosses.sum(axis=0)
    centre /= max(weights.sum() + len(glosses), 1)
    gloss_centre = centre.copy()
    if len(glosses):  # all definitions share a style, which says nothing of their senses
        gloss_centre[SENTENCE] = glosses[:, SENTENCE].mean(axis=0)
    whitening = whitening_of(vectors[:, WORD], means[:, WORD], rows)
    arrays = {
        "centres": np.array([centre, gloss_centre], np.float32),
        "whitening": whitening,
        "averaged": sizes.astype(np.int32),
        **matrix_arrays("means", (means - centre).reshape(-1, 2 * encoder.width), exact=False),
    }
    return examples.trained(arrays, examples_read=len(chosen))


def _enough(examples: Examples, most: int, random: np.random.Generator) -> Ints:
    """The occurrences of sentences, taken in random order while they add to some sense."""
    places = range(len(examples.occurrences))
    sentences = [
        [*own] for _, own in groupby(places, lambda at: id(examples.occurrences[at].words))
    ]
    taken, chosen = np.zeros(len(examples.table), np.int64), []
    for number in random.permutation(len(sentences)):
        rows = examples.rows[sentences[number]]
        if taken[rows].min() < most:
            np.add.at(taken, rows, 1)
            chosen += sentences[number]
    return np.array(chosen, np.int64)


def _means(vectors: Floats, rows: Ints, sizes: Ints) -> Floats:
    sums = np.zeros((len(sizes), *vectors.shape[1:]), np.float32)
    for part in slices(len(rows)):
        count = len(rows[part])
        members = count_cells(rows[part], np.arange(count), (len(sizes), count))
        sums += (members @ vectors[part].reshape(count, -1).astype(np.float32)).reshape(sums.shape)
    sums /= sizes[:, None, None]
    return sums


def _sample_glosses(
    encoder: ContextVectors, taxonomy: Taxonomy | None, random: np.random.Generator
) -> Floats:
    if taxonomy is None:
        return np.zeros((0, 2, encoder.width), np.float32)
    senses = random.permutation(len(taxonomy))[:_SAMPLED_GLOSSES].tolist()
    pairs = [(fold("".join(taxonomy.lemmas(sense)[:1])), sense) for sense in senses]
    return np.array([*gloss_vectors(encoder, taxonomy, pairs)])


def whitening_of(vectors: Floats, means: Floats, rows: Ints) -> Floats:
    """[width, width]: shrinks the directions in which the examples of one sense vary most.

    With few examples it is close to a rotation, which changes no cosine.
    """
    width, sizes = means.shape[1], np.bincount(rows, minlength=len(means))
    weights = np.sqrt(np.minimum(_TYPICAL_EXAMPLES / sizes[rows], 1)).astype(np.float32)
    scatter = np.zeros((width, width))
    for part in slices(len(rows)):
        deviations = (vectors[part] - means[rows[part]]) * weights[part, None]
        scatter += deviations.T @ deviations
    if np.trace(scatter) < 1e-9:
        return np.eye(width, dtype=np.float32)
    variances, axes = np.linalg.eigh(scatter * width / np.trace(scatter))
    shrinkage = max(width / (width + len(rows) - len(means)), _LEAST_SHRINKAGE)
    whitening: Floats = axes / np.sqrt((1 - shrinkage) * variances + shrinkage)
    return whitening.astype(np.float32)


class NearestSense(SenseModel):
    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        super().__init__(artifact, dependencies)
        self._encoder = ContextVectors(dependencies["base"])
        self.seconds_per_word += self._encoder.seconds_per_word
        width, size = self._encoder.width, len(self.rows)
        self._centre, self._gloss_centre = artifact.bounded(
            "centres", np.float32, (2, 2, width), 1e4
        )
        self._whitening = artifact.bounded("whitening", np.float32, (width, width), 1e4)
        self._averaged = artifact.array("averaged", np.int32, (size,), within=range(2**31))
        self._means = StoredMatrix.read(artifact, "means", size, 2 * width)
        # Reading all of WordNet's glosses would take minutes, and most are never asked for.
        self._prototype = lru_cache(_CACHED_SENSES)(self._make_prototype)

    def choose(self, contexts: Sequence[Context]) -> Iterator[list[Choice]]:
        for context, vectors in zip(contexts, self._encoder.of_targets(contexts), strict=True):
            directions = self._directions(vectors - self._centre)
            yield list(map(self._nearest, context.targets, directions))

    def _nearest(self, target: Target, direction: Floats) -> Choice:
        seen = [self.seen(own) for own in target.candidates]
        prototypes = [self._prototype(own.lemma, own.sense) for own in target.candidates]
        cosines = (np.array(prototypes, np.float32) * direction).sum(axis=2)
        logits = cosines @ (COSINE_WEIGHTS if any(seen) else GLOSS_ONLY_WEIGHTS)
        best, score = best_of(logits + FREQUENCY_WEIGHT * np.log(self.frequencies(target)))
        return choice_of(target, best, "examples" if seen[best] else "gloss", score=score)

    def _make_prototype(self, lemma: str, sense: int) -> Floats:
        total, examples = np.zeros_like(self._centre), 0
        if (row := self.rows.get((lemma, sense))) is not None:
            examples = int(self._averaged[row])
            total += examples * self._means[row : row + 1].reshape(total.shape)
        if examples < ENOUGH_EXAMPLES and self.inventory.own_sense(sense) is None:
            (gloss,) = gloss_vectors(self._encoder, self.inventory.listed, [(lemma, sense)])
            total += gloss - self._gloss_centre
        return self._directions(total).astype(np.float16)

    def _directions(self, centred: Floats) -> Floats:
        return unit_vectors(centred @ self._whitening)
