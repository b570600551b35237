"""Skip-gram with negative sampling (Mikolov et al. 2013), on one thread so that it repeats."""

import numpy as np
from pydantic import Field

from syntagma.core.algorithm import Trained, Training
from syntagma.core.arrays import Floats, Ints, vector_kernel
from syntagma.core.errors import InvalidInputError
from syntagma.tasks.words.counting import NumberedText, WindowParams, number_words
from syntagma.tasks.words.vectors.model import MAX_VALUE, pack_vectors

_STRETCH = 10_000  # tokens whose random choices are drawn together
_NOISE_EXPONENT = 0.75
_FINAL_RATE = 0.004  # of the first
_SMALL_TEXT = 100_000  # tokens


class SkipGramParams(WindowParams):
    dimensions: int = Field(100, ge=1, le=1000, description="The length of each vector.")
    epochs: int = Field(5, ge=1, le=1000, description="Passes over the text.")
    negatives: int = Field(5, ge=1, le=30, description="Noise words for each true context.")
    learning_rate: float = Field(0.025, gt=0, le=0.5, description="It falls linearly from this.")
    subsample: float = Field(
        1e-3, ge=0, le=1, description="Words commoner than this share are thinned out; 0 for none."
    )


def train_skip_gram(training: Training, params: SkipGramParams) -> Trained:
    training.progress(0, "counting words")
    text = number_words(training.train.texts(), params)
    chance = np.random.default_rng(params.seed)
    shape = (len(text.words), params.dimensions)
    vectors = (2 * chance.random(shape, np.float32) - 1) / params.dimensions
    contexts = np.zeros(shape, np.float32)
    survival = _survival(text, params.subsample)
    noise = np.cumsum(text.counts**_NOISE_EXPONENT)
    # Each word has slots in proportion to its chance of being drawn, and the rarest has several.
    slots = np.linspace(0, noise[-1], max(2**18, 32 * len(noise)), endpoint=False)
    noise_table = noise.searchsorted(slots, "right").astype(np.int32)

    for epoch in range(params.epochs):
        for stretch in text.stretches(_STRETCH):
            places = np.arange(*stretch.indices(len(text.tokens)))
            places = places[chance.random(len(places)) < survival[text.tokens[places]]]
            done = (epoch + places / len(text.tokens)) / params.epochs
            rates = (params.learning_rate * (1 - done * (1 - _FINAL_RATE))).astype(np.float32)
            reaches = chance.integers(1, params.window + 1, len(places))
            draws = chance.integers(len(noise_table), size=2 * params.negatives * reaches.sum())
            tokens, lines = text.tokens[places], text.lines[places]
            negatives = noise_table[draws].reshape(-1, params.negatives)
            descend(vectors, contexts, tokens, lines, reaches, negatives, rates)
            share = (epoch + stretch.start / len(text.tokens)) / params.epochs
            training.progress(share, f"epoch {epoch + 1} of {params.epochs}")
        if not np.abs(vectors).max() < MAX_VALUE:
            raise InvalidInputError("params.learning_rate: training diverged. Lower it.")

    warnings = text.warnings
    if len(text.tokens) < _SMALL_TEXT:
        warnings += (f"{len(text.tokens):,} tokens are few for skip-gram. Try ppmi_svd.",)
    metrics = {"words": shape[0], "tokens": len(text.tokens), "dimensions": shape[1]}
    return Trained(pack_vectors(text.words, vectors), metrics, warnings)


def _survival(text: NumberedText, subsample: float) -> Floats:
    """The chance that a token of each word is kept."""
    ratio = subsample * len(text.tokens) / text.counts
    return np.sqrt(ratio) + ratio if subsample else np.ones(len(ratio))


@vector_kernel
def descend(
    vectors: Floats,  # [words, dimensions]
    contexts: Floats,  # [words, dimensions]
    tokens: Ints,
    lines: Ints,  # [tokens]
    reaches: Ints,  # [tokens]: each one's own window
    negatives: Ints,  # [at least the pairs, noise words]
    rates: Floats,  # [tokens]
) -> None:
    """One step of gradient descent for each token and each word in its window."""
    dimensions = vectors.shape[1]
    change = np.empty(dimensions, np.float32)
    pair = 0
    for centre in range(len(tokens)):
        first, last = centre - reaches[centre], centre + reaches[centre]
        for other in range(max(first, 0), min(last + 1, len(tokens))):
            if other == centre or lines[other] != lines[centre]:
                continue
            word = tokens[other]
            change[:] = 0
            for draw in range(-1, negatives.shape[1]):
                context = tokens[centre] if draw < 0 else negatives[pair, draw]
                if draw >= 0 and context == tokens[centre]:
                    continue
                product = np.float32(0)
                for axis in range(dimensions):
                    product += vectors[word, axis] * contexts[context, axis]
                belief = np.float32(1) / (np.float32(1) + np.exp(-product))
                step = (np.float32(draw < 0) - belief) * rates[centre]
                for axis in range(dimensions):
                    change[axis] += step * contexts[context, axis]
                    contexts[context, axis] += step * vectors[word, axis]
            for axis in range(dimensions):
                vectors[word, axis] += change[axis]
            pair += 1
