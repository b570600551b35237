import numpy as np
import tokenizers

from syntagma.bundled import load_bundled
from syntagma.core.artifact import Artifact
from syntagma.tasks.similarity.static_encoder import StaticEncoder
from syntagma.text.word_cache import WordCache

TEXTS = [
    "A kite rose over the field.",
    "Tea 🍵 helps,\n\tnaïve 東京!",
    "x",
    "12,345 antidisestablishment",
]


def test_a_vector_is_the_mean_of_the_whole_texts_subwords():
    encoder = load_bundled("en-encoder")
    spelled = encoder.subwords([" ".join(text.lower().split()) for text in TEXTS])
    sums = np.array([encoder.vectors[rows].sum(axis=0, dtype=float) for rows in spelled])
    expected = sums / np.linalg.norm(sums, axis=1, keepdims=True)
    np.testing.assert_allclose(encoder.encode(TEXTS), expected, atol=1e-6)


def test_a_tokenizer_that_splits_words_is_followed():
    tokenizer = tokenizers.Tokenizer(tokenizers.models.WordLevel({"?": 0, "kite": 1, ",": 2}, "?"))
    tokenizer.pre_tokenizer = tokenizers.pre_tokenizers.Whitespace()
    definition = np.frombuffer(tokenizer.to_str().encode(), np.uint8)
    artifact = Artifact({}, {"tokenizer": definition, "vectors": np.eye(3, dtype=np.float16)})
    vectors = StaticEncoder(artifact, {}).encode(["Kite, kite, barn"])
    np.testing.assert_allclose(vectors * 3, [[1, 2, 2]], atol=1e-6)


def test_blank_texts_give_zeros_and_quotes_are_alike():
    blank, empty, curly, plain = load_bundled("en-encoder").encode([" \n", "", "it’s", "IT'S"])
    assert not blank.any()
    assert not empty.any()
    assert curly.tolist() == plain.tolist()


def test_long_texts_count_to_their_end():
    encoder = load_bundled("en-encoder")
    for start in ("goat " * 100_000, "z" * 20_000):
        one, other = encoder.encode([start + " violin", start + " lake"])
        assert one.tolist() != other.tolist()


def test_the_word_cache_is_bounded():
    cache = WordCache(str.upper, capacity=10)
    assert all(cache[f"w{number}"] == f"W{number}" for number in range(95))
    assert cache["z" * 1000] == "Z" * 1000
    assert len(cache) == 5
