"""Trains classifiers in process, on corpora made up for the tests."""

import random

from syntagma.catalog import find_algorithm
from syntagma.core.algorithm import Training
from syntagma.core.corpus import Corpus, DatasetKind, LabelledText

PRAISE = ("fine", "lovely", "superb", "charming", "solid", "neat")
BLAME = ("poor", "dreadful", "shoddy", "tedious", "flimsy", "grim")
FILLER = ("the", "thing", "was", "box", "came", "today", "it", "seems", "rather", "quite", "and")


def labelled(*rows):
    """From (text, label) or (text, [labels])."""
    made = [LabelledText(t, (x,) if isinstance(x, str) else tuple(x)) for t, x in rows]
    return Corpus(DatasetKind.LABELLED, made)


def unlabelled(*texts):
    return Corpus(DatasetKind.TEXT, list(texts))


def reviews(count, seed=0, praise=PRAISE, blame=BLAME, opinions=2, noise=0.0):
    """(text, label) pairs. With `noise`, that share of the labels is wrong."""
    chance, rows = random.Random(seed), []
    for number in range(count):
        words = chance.choices((blame, praise)[number % 2], k=opinions) + chance.choices(
            FILLER, k=5
        )
        chance.shuffle(words)
        label = ("negative", "positive")[(number + (chance.random() < noise)) % 2]
        rows.append((" ".join(words), label))
    return rows


def run(name, corpus=None, dev=None, models=None, target=None, **params):
    algorithm = find_algorithm("classifier", name)
    if target is not None:
        params["target"] = "target"
    training = Training(corpus or unlabelled(), dev, models or {}, {"target": target})
    return algorithm.train(training, algorithm.params(**params))


def fit(name, corpus=None, dev=None, models=None, **params):
    artifact = run(name, corpus, dev, models, **params).artifact
    return find_algorithm("classifier", name).load(artifact, models or {})


def labels_of(model, *texts):
    return [model.labels[index] for index in model.predict(texts).given.argmax(axis=1)]


def score(model, text, label):
    return model.scores([text])[0, model.labels.index(label)]


def accuracy(model, rows):
    texts, wanted = zip(*rows, strict=True)
    return sum(a == b for a, b in zip(labels_of(model, *texts), wanted, strict=True)) / len(rows)


def evidence(model, text, label):
    return {text[span.start : span.end]: span.weight for span in model.explain(text, label)}
