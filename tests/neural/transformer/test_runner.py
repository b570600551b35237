import random

import numpy as np
import pytest

from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError
from syntagma.core.work import Supervisor, supervised
from syntagma.neural.transformer import graph
from syntagma.neural.transformer.adapters import Adapter
from syntagma.neural.transformer.base import Base
from syntagma.neural.transformer.runner import Runner
from syntagma.neural.transformer.windows import MARK
from tests.neural.transformer.tiny import tiny_artifact, tiny_base

TEXTS = ["Anna sees the DOG.", "", "the cat runs in Oslo and " * 30]


def states(runner, reading):
    return np.concatenate(list(runner.run(reading)))


@pytest.mark.parametrize("activation", ["gelu", "gelu_tanh", "relu"])
def test_the_served_network_agrees_with_pytorch(activation, monkeypatch):
    torch = pytest.importorskip("torch")
    from syntagma.neural.transformer import network

    monkeypatch.setattr(network, "FAST_BFLOAT16", False)
    torch.manual_seed(0)
    base = tiny_base(activation=activation)
    body = network.Body(base, window=32, rank=4).eval()
    readings = [base.pieces.read_pair("food", text, cased=True) for text in TEXTS]
    readings[0].rows[2:5, MARK] = [1, 2, 3]
    with torch.no_grad():
        unadapted = body(readings, (1, 2)).numpy()
        for weights in body.parameters():
            weights += 0.15 * weights.requires_grad * torch.randn_like(weights)
        wanted = body(readings, (1, 2)).numpy()
    assert np.abs(wanted - unadapted).mean() > 0.1

    adapter = Adapter(body.adapter(), base)
    for exact, error in ((True, 0.003), (False, 0.015)):
        runner = Runner(base, adapter, layers=(1, 2), exact=exact)
        for reading, own in zip(readings, wanted, strict=True):
            assert np.abs(states(runner, reading) - own[: len(reading)]).mean() < error


def test_unsigned_weights_give_the_same_states(monkeypatch):
    if graph.signed_sums_saturate():
        pytest.skip("this processor has only the unsigned product")
    base = tiny_base()
    reading = base.pieces.read(TEXTS[0])
    signed = states(Runner(base), reading)
    monkeypatch.setattr(graph, "signed_sums_saturate", lambda: True)
    np.testing.assert_allclose(states(Runner(base), reading), signed, atol=1e-5)


@pytest.mark.parametrize("seed", range(3))
def test_readings_that_run_together_get_exactly_their_own_states(seed):
    rng, runner = random.Random(seed), Runner(tiny_base(), layers=(1, 2))
    words = TEXTS[2].split()
    texts = [" ".join(rng.choices(words, k=rng.choice([0, 1, 5, 20, 300]))) for _ in range(20)]
    readings = [runner.pieces.read(text) for text in texts]
    alone = [states(runner, reading) for reading in readings]
    together = [np.concatenate([*own]) for own in runner.run_each(readings)]
    for found, mean, wanted in zip(together, runner.means(readings), alone, strict=True):
        assert np.array_equal(found, wanted)
        np.testing.assert_allclose(mean, wanted.mean(axis=0), atol=1e-5)


def test_first_pieces_are_found_across_windows():
    runner = Runner(tiny_base())
    sentence = runner.pieces.read_words(["Zebra", "runs", "\u200b", "x" * 90] * 9)
    found = np.concatenate(list(runner.first_pieces(sentence)))
    assert np.array_equal(found, states(runner, sentence.reading)[sentence.firsts])


@pytest.mark.parametrize(
    ("name", "array"),
    [
        ("layers.1.expand.weight", np.zeros((64, 31), np.int8)),
        ("words.weight.scales", np.zeros(3, np.float32)),
        ("embedding_norm.bias", np.full(32, np.inf, np.float32)),
        ("tokenizer", np.frombuffer(b"{", np.uint8)),
    ],
)
def test_a_damaged_base_is_refused(name, array):
    whole = tiny_artifact()
    with pytest.raises(InvalidArtifactError, match=name):
        Base(Artifact(whole._config, {**whole._arrays, name: array}))


def test_work_can_be_stopped_between_windows():
    class Impatient(Supervisor):
        checks = 0

        def check(self):
            self.checks += 1
            if self.checks == 3:
                raise TimeoutError

    runner = Runner(tiny_base())
    with supervised(Impatient()), pytest.raises(TimeoutError):
        runner.mean(runner.pieces.read(TEXTS[2]))


def test_the_estimate_grows_with_the_text_and_the_base():
    small, large = Runner(tiny_base()), Runner(tiny_base(layers=6))
    assert large.cost(["a cat"]) == pytest.approx(3 * small.cost(["a cat"]))
    assert small.cost(["a cat runs", "dog"]) == pytest.approx(2 * small.cost(["a cat"]))


def test_adapters_of_full_rank_can_start_at_another_base():
    pytest.importorskip("torch")
    from syntagma.neural.transformer.network import Body

    base, other = tiny_base(), tiny_base(seed=1)
    body = Body(base, window=32, rank=40)
    body.approach(other)
    adapter = Adapter(body.adapter(), base)
    for name in base.config.linear_layers():
        reached = base.matrices[name][:] + adapter.change(name)
        np.testing.assert_allclose(reached, other.matrices[name][:], atol=0.01)
