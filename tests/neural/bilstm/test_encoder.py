import numpy as np
import pytest

from syntagma.bundled import load_bundled
from syntagma.core.artifact import Artifact
from syntagma.neural.bilstm import word_inputs
from syntagma.neural.bilstm.encoder import WordEncoder
from syntagma.neural.params import NetworkParams

torch = pytest.importorskip("torch")

from syntagma.neural.bilstm.network import EncoderNetwork  # noqa: E402

WORDS = ["The", "goats", "ate", "12", "zeppelins", "in", "Tromsø", ",", "didn’t", "they", "?"]


@pytest.fixture(scope="module")
def network():
    torch.manual_seed(0)
    params = NetworkParams(hidden_size=21)
    network = EncoderNetwork(WORDS * 2, load_bundled("en-encoder"), params).eval()
    with torch.no_grad():
        for weight in network.layers.parameters():
            weight *= 1.5  # some units then saturate, as in a trained network
    return network


@pytest.fixture(scope="module")
def encoder(network):
    return WordEncoder(Artifact({}, network.export()), load_bundled("en-encoder"))


@pytest.fixture(scope="module")
def encode(encoder):
    size = encoder.state_size
    session = encoder.graph.compile([encoder.linear(np.eye(size), np.zeros(size))])

    def run(sentences):
        states = {}
        for batch, (rows,) in encoder.run(session, sentences):
            ends = np.cumsum([len(sentences[index]) for index in batch])
            states.update(zip(batch, np.split(rows, ends[:-1]), strict=True))
        return [states[index] for index in range(len(sentences))]

    return run


def test_int8_follows_the_trained_network_on_a_padded_batch(network, encode):
    words = torch.tensor(network.number(WORDS))[:, None].repeat(1, 2)
    expected = network(words, torch.tensor([len(WORDS), 8])).states.detach().numpy()
    whole, short = encode([WORDS, WORDS[:8]])
    assert np.abs(whole - expected[:, 0]).mean() < 0.05 * np.abs(whole).mean()
    assert np.abs(short - expected[:8, 1]).mean() < 0.05 * np.abs(short).mean()


def test_states_are_the_same_bit_for_bit_in_any_batch(encode):
    random = np.random.default_rng(0)
    sentences = [random.choice(WORDS, random.integers(1, 40)).tolist() for _ in range(100)]
    for sentence, states in zip(sentences, encode(sentences), strict=True):
        np.testing.assert_array_equal(encode([sentence])[0], states)


def test_the_word_cache_is_bounded_and_changes_no_vector(network, monkeypatch):
    monkeypatch.setattr(word_inputs, "CACHED_WORDS", 50)
    inputs = word_inputs.WordInputs(Artifact({}, network.export()), load_bundled("en-encoder"))
    before = inputs(WORDS)
    for batch in range(20):
        inputs([f"new{batch}x{number}" for number in range(20)] + ["z" * 1000])
        assert len(inputs._cache) <= 50
    assert "z" * 1000 not in inputs._cache
    np.testing.assert_array_equal(np.concatenate([inputs([word]) for word in WORDS]), before)
