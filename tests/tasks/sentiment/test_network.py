import numpy as np
import pytest

from syntagma.bundled import load_bundled
from syntagma.core.artifact import Artifact
from syntagma.tasks.sentiment import network
from syntagma.tasks.sentiment.network import SENTENCE_ENDS, Network
from syntagma.tasks.sentiment.recurrence import MAX_SENTENCE, sentence_bounds
from syntagma.tasks.sentiment.words import Texts, Vocabulary

VOCABULARY = Vocabulary(["", ".", *(f"w{number}" for number in range(13_000))])
ENDS = VOCABULARY.flags(SENTENCE_ENDS)


def test_a_sentence_ends_at_a_stop_at_a_text_end_and_when_it_is_full():
    texts = VOCABULARY.read(["w1 . w2", "", "w3 " * (MAX_SENTENCE + 1)])
    lengths = np.diff(sentence_bounds(texts.words, texts.bounds, ENDS))
    assert lengths.tolist() == [2, 1, MAX_SENTENCE, 1]


def test_long_text_is_pooled_in_steps_to_the_same_result(monkeypatch):
    model, texts = load_bundled("en-sentiment"), ["Not bad. The soup was cold! " * 200, "", "Great"]
    whole = model.logits(texts)
    monkeypatch.setattr(network, "PIECE_SIZE", 0)
    assert np.allclose(model.logits(texts), whole, atol=1e-5)


def test_the_served_network_agrees_with_pytorch():
    torch = pytest.importorskip("torch")
    from syntagma.tasks.sentiment.network_training import TrainableNetwork

    torch.manual_seed(0)
    random = np.random.default_rng(0)
    features = random.normal(size=(len(VOCABULARY.words), 8)).astype(np.float32)
    trainable = TrainableNetwork(features, ENDS, labels=3, dropout=0.5).eval()
    with torch.no_grad():
        for weights in trainable.parameters():
            weights += 0.15 * torch.randn_like(weights)
    bounds = np.cumsum([0, 1, 7, 0, 300, 40, 127, 128, 0])
    words = random.integers(len(VOCABULARY.words), size=bounds[-1], dtype=np.int32)
    words[:400][random.random(400) < 0.1] = 1
    texts = Texts(words, bounds)

    expected = trainable(texts).detach().numpy()
    served = Network(Artifact({}, trainable.export()), VOCABULARY, 3).logits(texts)
    assert np.abs(served - expected).max() < 0.1 * expected.std(axis=0).mean()
