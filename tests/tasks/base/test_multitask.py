import numpy as np
import pytest

from syntagma.core.algorithm import Training
from syntagma.core.corpus import Corpus, DatasetKind, LabelledText, Pair, TaggedSentence
from syntagma.neural.transformer.runner import Runner
from syntagma.tasks.base.algorithms import MULTITASK
from syntagma.tasks.similarity.transformer import MeanEncoder
from tests.neural.transformer.tiny import WORDS, tiny_base


def test_every_layer_learns_while_vectors_stay_close():
    pytest.importorskip("torch")
    start, texts = tiny_base(), [f"the {word} is" for word in WORDS.split()]
    tasks = {
        "tasks.pets": Corpus(DatasetKind.LABELLED, [LabelledText(x, (x,)) for x in ("cat", "dog")]),
        "tasks.names": Corpus(DatasetKind.TAGGED, [TaggedSentence(("Anna", "is"), ("B-PER", "O"))]),
    }
    params = MULTITASK.params(tasks={"pets": "x", "names": "y"}, epochs=40, head_learning_rate=0.02)
    training = Training(Corpus(DatasetKind.TEXT, texts), None, {"base": start}, tasks)
    trained = MULTITASK.train(training, params)
    base = MULTITASK.load(trained.artifact, {})

    assert max(trained.metrics["losses"].values()) < 0.5
    for name in base.config.linear_layers():
        assert not np.array_equal(base.matrices[name][:], start.matrices[name][:])
    before, after = (MeanEncoder(Runner(each)).encode(texts) for each in (start, base))
    assert (before * after).sum(axis=1).min() > 0.98


def test_a_base_is_scored_as_an_encoder():
    pairs = [Pair("a cat", "a cat", 5), Pair("a cat runs", "a cat", 3), Pair("oslo", "a cat", 0)]
    evaluation = MULTITASK.evaluator.run(tiny_base(), Corpus(DatasetKind.PAIRS, pairs))
    assert evaluation.metrics["spearman"] == pytest.approx(1)
