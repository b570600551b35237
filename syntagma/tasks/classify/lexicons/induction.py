"""Lexicons induced from seed words, or from labelled text."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Annotated, Any

import numpy as np
from pydantic import Field, field_validator

from syntagma.core.algorithm import Algorithm, ModelRef, Task, Trained, Training
from syntagma.core.arrays import Array, Floats
from syntagma.core.corpus import ANY_KIND, DatasetKind
from syntagma.core.errors import InvalidInputError
from syntagma.numeric.matrices import by_label, sparse, unit_rows
from syntagma.numeric.top_k import largest, top_of_rows
from syntagma.tasks.classify.evaluation import CLASSIFIER_EVALUATOR
from syntagma.tasks.classify.features.cooccurrence import content_vocabulary, distributional_vectors
from syntagma.tasks.classify.features.examples import label_set, label_targets
from syntagma.tasks.classify.features.ngrams import MAX_PHRASE, Ngrams, phrase_keys
from syntagma.tasks.classify.features.vocabulary import Vocabulary
from syntagma.tasks.classify.lexicons.lexicon import (
    EXPORTERS,
    Entry,
    Lexicon,
    ScoringParams,
    lexicon_artifact,
)
from syntagma.tasks.classify.lexicons.own_lexicon import Phrase
from syntagma.tasks.classify.linear.supervised import learn_vocabulary
from syntagma.text.labels import Label, quote_some, refuse_lookalikes
from syntagma.text.plain_models import reading_plainly

_DIMENSIONS = 100
_WALK_STEPS = 50
_BLOCK = 1000


class InductionParams(ScoringParams):
    words_per_label: int = Field(500, ge=1, le=50_000, description="The most entries to keep.")


class SeedParams(InductionParams):
    seeds: dict[Label, Annotated[list[Phrase], Field(min_length=1, max_length=1000)]] = Field(
        min_length=2, max_length=100, description="For each label, a few words typical of it."
    )
    encoder: Annotated[str | None, ModelRef(Task.ENCODER)] = Field(
        "en-encoder",
        description="Gives each word its vector. With null, vectors come from the dataset itself, "
        "which suits any language but needs a million words or so.",
    )
    candidates: int = Field(
        5000, ge=10, le=30_000, description="How many of the dataset's commonest words to consider."
    )

    @field_validator("seeds")
    @classmethod
    def _check_seeds(cls, seeds: dict[str, list[str]]) -> dict[str, list[str]]:
        refuse_lookalikes(seeds)
        words = [word for listed in seeds.values() for word in listed]
        keys, lengths = phrase_keys(words)
        if lengths.min() < 1 or lengths.max() > MAX_PHRASE:
            raise ValueError(f"a seed has 1 to {MAX_PHRASE} words")
        _, groups, sizes = np.unique(keys, return_inverse=True, return_counts=True)
        if repeated := [words[index] for index in np.flatnonzero(sizes[groups] > 1)]:
            raise ValueError(f"lists a word twice: {quote_some(repeated)}")
        return seeds


class PropagationParams(SeedParams):
    neighbours: int = Field(20, ge=1, le=200, description="How many words each is linked to.")
    damping: float = Field(
        0.85, gt=0, le=0.99, description="The chance that a walk goes on from each word."
    )


class LogOddsParams(InductionParams):
    prior: float = Field(
        1000, ge=0.01, le=1e9, description="The Dirichlet prior's size, in words of average text."
    )
    word_ngrams: int = Field(1, ge=1, le=3, description="The longest phrase.")


def semantic_axis(vectors: Floats, seeds: Array, params: SeedParams) -> Floats:
    """The cosine [words, labels] with the axis from all seeds to a label's (An et al. 2018)."""
    centres = seeds.T @ vectors / seeds.sum(axis=0)[:, None]
    return vectors @ unit_rows(centres - centres.mean(axis=0)).T


def propagate(vectors: Floats, seeds: Array, params: PropagationParams) -> Floats:
    """How often walks from a label's seeds pass each word, as a log (Hamilton et al. 2016)."""
    size = len(vectors)
    rows, columns, cosines = [], [], []
    for first in range(0, size, _BLOCK):
        block = vectors[first : first + _BLOCK] @ vectors.T
        np.fill_diagonal(block[:, first:], 0)
        nearest = top_of_rows(block, params.neighbours)
        rows.append(np.repeat(first + np.arange(len(block)), nearest.shape[1]))
        columns.append(nearest.ravel())
        cosines.append(np.take_along_axis(block, nearest, axis=1).ravel().clip(0))
    cells = (np.concatenate(cosines), (np.concatenate(rows), np.concatenate(columns)))
    links = sparse(cells, shape=(size, size))
    links = links.maximum(links.T)
    damper = 1 / np.sqrt(np.maximum(links.sum(axis=1), 1e-9))[:, None]

    visits = restart = seeds / seeds.sum(axis=0)
    for _ in range(_WALK_STEPS):
        onward = damper * (links @ (damper * visits))
        visits = params.damping * onward + (1 - params.damping) * restart
    # Without the mean, a word far from every seed could seem as one-sided as one beside them.
    affinity: Floats = np.log(visits / visits.mean(axis=0) + 1)
    return affinity


def log_odds(counts: Floats, prior: float) -> tuple[Floats, Floats]:
    """The log-odds ratio [words, labels] of each label against the rest, and its z-score.

    The Dirichlet prior follows the whole corpus (Monroe, Colaresi and Quinn 2008).
    """
    totals = counts.sum(axis=1, keepdims=True)
    pseudo_counts = prior * totals / totals.sum()
    inside, outside = counts + pseudo_counts, totals - counts + pseudo_counts
    own, rest = (np.log(x / np.maximum(x.sum(axis=0) - x, 1e-9)) for x in (inside, outside))
    return own - rest, (own - rest) / np.sqrt(1 / inside + 1 / outside)


def _train_from_seeds(
    spread: Callable[[Floats, Array, Any], Floats], training: Training, params: SeedParams
) -> Trained:
    labels = list(params.seeds)
    seeds = [Entry(word, label, 1) for label in labels for word in params.seeds[label]]
    training.progress(0, "Finding words and their vectors")
    words, vectors = _word_vectors(training, params, [seed.text for seed in seeds])
    is_seed = np.zeros((len(words), len(labels)), bool)
    is_seed[np.arange(len(seeds)), [labels.index(seed.label) for seed in seeds]] = True
    is_seed &= vectors.any(axis=1, keepdims=True)
    if bare := [label for label, own in zip(labels, is_seed.T, strict=True) if not own.any()]:
        raise InvalidInputError(
            f"params.seeds: no seed of {quote_some(bare)} is a word that the dataset uses enough. "
            "Choose commoner seeds, or give an `encoder`."
        )
    unused = [seed.text for seed, row in zip(seeds, is_seed, strict=False) if not row.any()]

    training.progress(0.6, "Spreading the seeds' labels")
    affinity = spread(vectors, is_seed, params)[len(seeds) :]
    lead = affinity - np.sort(affinity, axis=1)[:, -2:-1]
    chosen = _choose(lead, params.words_per_label)
    unit = max((lead[row, label] for row, label in chosen), default=1)
    found = [Entry(words[len(seeds) + row], labels[x], lead[row, x] / unit) for row, x in chosen]
    warning = f"Too rare in the dataset, or not one word, so not spread: {quote_some(unused)}."
    return _trained([*seeds, *found], labels, params, (warning,) if unused else ())


def _word_vectors(
    training: Training, params: SeedParams, seeds: Sequence[str]
) -> tuple[list[str], Floats]:
    """The seeds and then the other candidates. A seed that has no vector gets zeros."""
    texts = training.train.texts()
    vocabulary = content_vocabulary(texts, params.candidates, words=1)
    seed_keys, _ = phrase_keys(seeds)
    vocabulary = Vocabulary(vocabulary.ngrams, np.union1d(vocabulary.keys, seed_keys))
    seed_columns = vocabulary.find(seed_keys)
    others = np.setdiff1d(np.arange(len(vocabulary)), seed_columns)
    words = [*seeds, *vocabulary.ngrams.spell(vocabulary.keys[others], texts)]
    if encoder := training.dependencies.get("encoder"):
        return words, encoder.encode(words)
    vectors = distributional_vectors(vocabulary, texts, _DIMENSIONS, params.seed)
    return words, vectors[np.append(seed_columns, others)]


def _train_log_odds(training: Training, params: LogOddsParams) -> Trained:
    rows, texts = training.train.rows, training.train.texts()
    labels, _ = label_set(rows, multi_label=False)
    training.progress(0, "Counting words")
    vocabulary, warnings = learn_vocabulary(Ngrams(words=params.word_ngrams), texts, len(labels), 1)
    counts = by_label(vocabulary.count(texts), label_targets(rows, labels))
    ratios, z_scores = log_odds(counts, params.prior)
    chosen = _choose(z_scores, params.words_per_label)
    if not chosen:
        raise InvalidInputError("dataset: no word is commoner under one label than under the rest.")
    words = vocabulary.ngrams.spell(vocabulary.keys[[row for row, _ in chosen]], texts)
    entries = [
        Entry(word, labels[label], ratios[row, label])
        for word, (row, label) in zip(words, chosen, strict=True)
    ]
    return _trained(entries, labels, params, warnings)


def _choose(strength: Floats, most: int) -> list[tuple[int, int]]:
    """Each label's strongest words as (word, label). A word goes to its best label only."""
    best = strength.argmax(axis=1)
    chosen = []
    for label, column in enumerate(strength.T):
        own = np.flatnonzero((best == label) & (column > 1e-9))
        chosen += [(row, label) for row in own[largest(column[own], most)].tolist()]
    return chosen


def _trained(
    entries: Sequence[Entry], labels: Sequence[str], params: ScoringParams, warnings: Sequence[str]
) -> Trained:
    metrics = {"entries": len(entries), "labels": list(labels)}
    return Trained(lexicon_artifact(entries, labels, params), metrics, tuple(warnings))


_induced = partial(
    Algorithm,
    task=Task.CLASSIFIER,
    load=Lexicon,
    evaluator=CLASSIFIER_EVALUATOR,
    exporters=EXPORTERS,
)

SEMANTIC_AXIS = reading_plainly(
    _induced(
        name="semantic_axis",
        summary="A lexicon of the dataset's words, placed on the axes between seed words.",
        params=SeedParams,
        train=partial(_train_from_seeds, semantic_axis),
        trains_on=ANY_KIND,
    )
)

LABEL_PROPAGATION = reading_plainly(
    _induced(
        name="label_propagation",
        summary="A lexicon of the dataset's words, reached by random walks from seed words.",
        params=PropagationParams,
        train=partial(_train_from_seeds, propagate),
        trains_on=ANY_KIND,
    )
)

LOG_ODDS = reading_plainly(
    _induced(
        name="log_odds",
        summary="A lexicon of the words that set each label apart in labelled text.",
        params=LogOddsParams,
        train=_train_log_odds,
        trains_on=(DatasetKind.LABELLED,),
    )
)
