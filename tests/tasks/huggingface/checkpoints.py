"""Tiny checkpoints with random weights, as the files of a folder. They need no PyTorch."""

import json
import string

import numpy as np
import safetensors.numpy
from tokenizers import Tokenizer, models, normalizers, pre_tokenizers, processors, trainers

from syntagma.catalog import find_algorithm
from syntagma.core.algorithm import ignore_progress
from syntagma.core.artifact import Artifact
from tests.archives import zipped

FAMILIES = {"bert": "Bert", "roberta": "Roberta", "xlm-roberta": "XLMRoberta"}
WIDTH, POSITIONS = 32, 64
LABELS = ["bad", "fair", "good"]
TEXTS = [
    "The food was good.",
    "  the SERVICE is   bad,\nand slow ",
    "It’s “fine”: café, ÉCOLE, e\u0301, 中文 🙂",
    "a",
]

_WORDS = "the a is was and good bad food service slow fine query"


def tokenizer_of(family):
    if family == "bert":
        pieces = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]", "\u2028", *_WORDS.split()]
        letters = string.ascii_letters + string.punctuation + "é中“’"
        pieces = dict.fromkeys([*pieces, *letters, *(f"##{letter}" for letter in letters)])
        tokenizer = Tokenizer(models.WordPiece({piece: n for n, piece in enumerate(pieces)}))
        tokenizer.normalizer = normalizers.BertNormalizer()
        tokenizer.pre_tokenizer = pre_tokenizers.BertPreTokenizer()
        tokenizer.post_processor = processors.BertProcessing(("[SEP]", 3), ("[CLS]", 2))
        tokenizer.add_special_tokens(list(pieces)[:5])
        return tokenizer
    special = ["<s>", "<pad>", "</s>", "<unk>", "<mask>"]
    if family == "roberta":
        tokenizer = Tokenizer(models.BPE())
        tokenizer.pre_tokenizer = pre_tokenizers.ByteLevel(add_prefix_space=False)
        alphabet = pre_tokenizers.ByteLevel.alphabet()
        trainer = trainers.BpeTrainer(
            special_tokens=special, initial_alphabet=alphabet, show_progress=False
        )
        tokenizer.train_from_iterator([_WORDS], trainer)
    else:
        pieces = [*special, "▁", *(f"▁{word}" for word in _WORDS.split()), *string.ascii_letters]
        tokenizer = Tokenizer(models.Unigram([(piece, -1.0) for piece in pieces], 3))
        splitters = [pre_tokenizers.WhitespaceSplit(), pre_tokenizers.Metaspace()]
        tokenizer.pre_tokenizer = pre_tokenizers.Sequence(splitters)
        tokenizer.add_special_tokens(special)
    tokenizer.post_processor = processors.RobertaProcessing(("</s>", 2), ("<s>", 0), True, False)
    return tokenizer


def config_of(family, **changes):
    return {
        "model_type": family,
        "vocab_size": tokenizer_of(family).get_vocab_size() + 2,  # room for added tokens
        "hidden_size": WIDTH,
        "intermediate_size": 2 * WIDTH,
        "num_hidden_layers": 2,
        "num_attention_heads": 4,
        "max_position_embeddings": POSITIONS + 2 * (family != "bert"),
        "type_vocab_size": 2 if family == "bert" else 1,
        "layer_norm_eps": 1e-12 if family == "bert" else 1e-5,
        **changes,
    }


def random_layer(name, *shape):
    normal = np.random.default_rng(list(name.encode())).normal
    weight = normal(1, 0.1, shape) if len(shape) == 1 else normal(0, shape[1] ** -0.5, shape)
    layer = {f"{name}.weight": weight, f"{name}.bias": normal(0, 0.1, shape[0])}
    return {key: values.astype(np.float32) for key, values in layer.items()}


def weights_of(config, prefix=""):
    tables = {
        "word": "vocab_size",
        "position": "max_position_embeddings",
        "token_type": "type_vocab_size",
    }
    weights = random_layer("embeddings.LayerNorm", WIDTH)
    for table, rows in tables.items():
        name = f"embeddings.{table}_embeddings"
        weights[f"{name}.weight"] = random_layer(name, config[rows], WIDTH)[f"{name}.weight"]
    shapes = {
        **{f"attention.self.{part}": (WIDTH, WIDTH) for part in ("query", "key", "value")},
        "attention.output.dense": (WIDTH, WIDTH),
        "attention.output.LayerNorm": (WIDTH,),
        "intermediate.dense": (2 * WIDTH, WIDTH),
        "output.dense": (WIDTH, 2 * WIDTH),
        "output.LayerNorm": (WIDTH,),
    }
    for layer in range(config["num_hidden_layers"]):
        for name, shape in shapes.items():
            weights |= random_layer(f"encoder.layer.{layer}.{name}", *shape)
    return {prefix + name: weight for name, weight in weights.items()}


def checkpoint(family="bert", weights=None, **changes):
    config = config_of(family, **changes)
    return {
        "config.json": config,
        "model.safetensors": safetensors.numpy.save(weights or weights_of(config)),
        "tokenizer.json": tokenizer_of(family).to_str(),
    }


def classifier_checkpoint(labels=LABELS, **changes):
    weights = weights_of(config_of("bert"), "bert.")
    weights |= random_layer("bert.pooler.dense", WIDTH, WIDTH)
    weights |= random_layer("classifier", len(labels), WIDTH)
    usual = {
        "architectures": ["BertForSequenceClassification"],
        "id2label": dict(enumerate(labels)),
    }
    return checkpoint("bert", weights, **usual | changes)


def without(files, *names):
    return {name: content for name, content in files.items() if name not in names}


def with_vocabulary_files(files):
    """As tokenizers were saved before tokenizer.json."""
    model = json.loads(files["tokenizer.json"])["model"]
    if model["type"] == "WordPiece":
        older = {"vocab.txt": "".join(f"{piece}\n" for piece in model["vocab"])}
    else:
        merges = "".join(f"{left} {right}\n" for left, right in model["merges"])
        older = {"vocab.json": model["vocab"], "merges.txt": "#version: 0.2\n" + merges}
    return without(files, "tokenizer.json") | older


def write_folder(files, folder):
    for name, content in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if not isinstance(content, bytes):
            content = (content if isinstance(content, str) else json.dumps(content)).encode()
        path.write_bytes(content)
    return folder


def read_folder(folder):
    paths = [path for path in folder.rglob("*") if path.is_file()]
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def import_files(files, folder, task="encoder", file_format="huggingface"):
    """Import, store and load. Returns the model, and what the import reported."""
    algorithm, number = find_algorithm(task, "huggingface"), len(list(folder.iterdir()))
    upload, stored = folder / f"upload{number}", folder / f"model{number}"
    upload.write_bytes(zipped(files))
    trained = algorithm.importers[file_format](upload, ignore_progress)
    trained.artifact.write(stored)
    return algorithm.load(Artifact.read(stored), {}), trained
