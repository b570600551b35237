"""Small corpora and models for the language-model tests."""

import numpy as np

from syntagma.catalog import find_algorithm
from syntagma.core.algorithm import Training
from syntagma.core.corpus import Corpus, DatasetKind
from syntagma.tasks.lm.model import LanguageModel
from syntagma.tasks.lm.vocabulary import START

LAMPS = ["the lamp is on", "the lamp is off", "the door is shut"]


def corpus(lines):
    return Corpus(DatasetKind.TEXT, lines)


def random_lines(seed, count=150, words=40):
    """Sentences in which frequencies fall off with rank, and each word depends on the last."""
    random = np.random.default_rng(seed)
    steps = (random.zipf(1.5, random.integers(1, 9)) for _ in range(count))
    return [" ".join(f"w{word}" for word in np.cumsum(each % 97) % words) for each in steps]


def training(lines, algorithm="kneser_ney", dev=None, datasets=None, **params):
    row = find_algorithm("lm", algorithm)
    params = {"pretokenized": "unit" not in params, **params}
    others = {role: corpus(rows) for role, rows in (datasets or {}).items()}
    given = Training(corpus(lines), dev and corpus(dev), datasets=others)
    return row.train(given, row.params(**params))


def model_of(lines, algorithm="kneser_ney", **params):
    return LanguageModel(training(lines, algorithm, **params).artifact, {})


def token_scores(model, lines, **options):
    scores = model.score(lines, **options)
    return scores.token_scores[scores.scored]


def probability(model, history, word):
    """`history` is the start of a sentence."""
    return 10 ** token_scores(model, [f"{history} {word}"], end_marker=False)[-1]


def perplexity_of(model, lines):
    return 10 ** -token_scores(model, lines).mean()


def histories(model, lines):
    """Every start of every line, as ids."""
    for line in lines:
        words = model.vocabulary.encode([line])[1:-1].tolist()
        for end in range(len(words) + 1):
            yield [START, *words[:end]]
            yield words[:end]
