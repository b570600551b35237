"""A real transformer with random weights, small enough to train in a second."""

import string

import numpy as np
from tokenizers import Tokenizer, models, normalizers, pre_tokenizers, processors

from syntagma.core.algorithm import Training
from syntagma.core.artifact import Artifact
from syntagma.neural.transformer.base import Base, base_artifact
from syntagma.neural.transformer.config import TransformerConfig

WORDS = "the a is was and in good bad food service cat dog sees runs anna boris oslo lima"
QUICK = {"epochs": 30, "learning_rate": 1e-2, "head_learning_rate": 1e-2, "rank": 8, "window": 32}


def word_pieces():
    """As BERT's: lower-cased, with a second segment for the second text of a pair."""
    letters = [*string.ascii_lowercase, *string.digits]
    pieces = ["[UNK]", "[CLS]", "[SEP]", *WORDS.split(), *letters, *".,!?()"]
    pieces = dict.fromkeys([*pieces, *(f"##{letter}" for letter in letters)])
    tokenizer = Tokenizer(models.WordPiece({piece: n for n, piece in enumerate(pieces)}))
    tokenizer.normalizer = normalizers.BertNormalizer()
    tokenizer.pre_tokenizer = pre_tokenizers.BertPreTokenizer()
    tokenizer.post_processor = processors.BertProcessing(("[SEP]", 2), ("[CLS]", 1))
    return tokenizer


def byte_pairs():
    """As RoBERTa's: a space belongs to the piece after it."""
    pieces = ["<s>", "</s>", *sorted(pre_tokenizers.ByteLevel.alphabet()), "Ġa"]
    tokenizer = Tokenizer(models.BPE({piece: n for n, piece in enumerate(pieces)}, [("Ġ", "a")]))
    tokenizer.pre_tokenizer = pre_tokenizers.ByteLevel(add_prefix_space=False)
    tokenizer.post_processor = processors.RobertaProcessing(
        ("</s>", 1), ("<s>", 0), add_prefix_space=False
    )
    return tokenizer


def unigrams():
    """As XLM-R's."""
    pieces = ["<s>", "</s>", "<unk>", "▁", *(f"▁{word}" for word in WORDS.split())]
    tokenizer = Tokenizer(models.Unigram([(p, -1.0) for p in [*pieces, *string.ascii_letters]], 2))
    tokenizer.pre_tokenizer = pre_tokenizers.Metaspace()
    tokenizer.post_processor = processors.RobertaProcessing(("</s>", 1), ("<s>", 0))
    return tokenizer


def tiny_artifact(tokenizer=None, *, seed=0, **sizes):
    tokenizer = tokenizer or word_pieces()
    usual = {"hidden_size": 32, "intermediate_size": 64, "layers": 2, "heads": 2, "positions": 48}
    config = TransformerConfig(
        **{"vocabulary_size": tokenizer.get_vocab_size(), "segment_types": 2, **usual, **sizes}
    )
    normal, hidden = np.random.default_rng(seed).normal, config.hidden_size
    weights = {
        f"{name}.weight": normal(0, 1 if name == "words" else 0.3, (rows, hidden))
        for name, rows in config.embeddings().items()
    }
    weights["cases.weight"][0] = 0
    for name, (outputs, inputs) in config.linear_layers().items():
        weights[f"{name}.weight"] = normal(0, 0.5 * inputs**-0.5, (outputs, inputs))
        weights[f"{name}.bias"] = normal(0, 0.1, outputs)
    for name in config.norms():
        weights[f"{name}.weight"] = normal(1, 0.1, hidden)
        weights[f"{name}.bias"] = normal(0, 0.1, hidden)
    return base_artifact(config, tokenizer.to_str().encode(), weights)


def tiny_base(tokenizer=None, **sizes):
    return Base(tiny_artifact(tokenizer, **sizes))


def train_on_tiny(algorithm, corpus, folder, *, dev=None, datasets=None, needs=None, **params):
    """Train, store and load. Returns the model, and what training reported."""
    dependencies = {"base": tiny_base(), **(needs or {})}
    training = Training(corpus, dev, dependencies, datasets or {})
    trained = algorithm.train(training, algorithm.params(**QUICK | params))
    trained.artifact.write(folder / "model")
    return algorithm.load(Artifact.read(folder / "model"), dependencies), trained
