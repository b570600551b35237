"""The settings of an export that change which tokens are read and pooled."""

import json
import random

import numpy as np
import pytest
import safetensors.numpy
from tokenizers import Tokenizer, models, normalizers, pre_tokenizers, trainers

from syntagma.core.algorithm import ignore_progress
from syntagma.core.artifact import Artifact
from syntagma.neural.imported.reading import NetworkConfig, TextReader
from syntagma.tasks.classify.algorithms import ONNX_CLASSIFIER
from syntagma.tasks.similarity.algorithms import ONNX_ENCODER
from tests.archives import zipped
from tests.neural.imported.exports import (
    EMBEDDINGS,
    WORDS,
    classifier_files,
    encoder_files,
    modules,
    tokenizer_json,
)

LONG = "bad " * 3000 + "the film the good film good"
LEFT = {"truncation_side": "left"}


@pytest.fixture
def imported(tmp_path):
    def import_files(changes, algorithm=ONNX_ENCODER):
        usual = encoder_files() if algorithm is ONNX_ENCODER else classifier_files()
        files = {name: own for name, own in (usual | changes).items() if own is not None}
        (tmp_path / "upload").write_bytes(zipped(files))
        trained = algorithm.importers["onnx"](tmp_path / "upload", ignore_progress)
        return algorithm.load(trained.artifact, {}), trained

    return import_files


def tokens(model, text):
    return " ".join(WORDS[number] for number in model.network.read(text).ids)


def unit(vector):
    return pytest.approx(vector / np.linalg.norm(vector), abs=1e-6)


def prompt(text, **settings):
    default = {"prompts": {"q": text, "unset": None}, "default_prompt_name": "q"}
    return {"config_sentence_transformers.json": default | settings}


def sentence(**settings):
    return {"sentence_bert_config.json": {"max_seq_length": 8, **settings}}


def tokenizer(**parts):
    return {"tokenizer.json": json.loads(tokenizer_json()) | parts}


CUTS_LEFT = tokenizer(
    truncation={"direction": "Left", "max_length": 5, "strategy": "LongestFirst", "stride": 0}
)
CASED = tokenizer(
    normalizer={
        "type": "BertNormalizer",
        "clean_text": True,
        "handle_chinese_chars": True,
        "strip_accents": None,
        "lowercase": False,
    }
)


@pytest.mark.parametrize(
    ("changes", "text", "expected"),
    [
        ({"tokenizer_config.json": LEFT}, LONG, "the film the good film good"),
        (CUTS_LEFT, LONG, "the film the good film good"),
        (sentence(tokenizer_args=LEFT), LONG, "the film the good film good"),
        (CUTS_LEFT | {"tokenizer_config.json": {"truncation_side": "right"}}, LONG, "bad " * 6),
        (CUTS_LEFT | prompt("bad good "), "the " * 5, "good" + " the" * 5),
        (prompt("good [SEP] "), "film", "good [SEP] film"),
        (prompt("good [SEP] "), "film [SEP]", "good [SEP] film [UNK] [UNK] [UNK]"),
        (prompt("[SEP] ") | CASED | sentence(do_lower_case=True), "FILM", "[SEP] film"),
        (
            prompt("[SEP] ") | {"tokenizer_config.json": {"split_special_tokens": True}},
            "film",
            "[UNK] [UNK] [UNK] film",
        ),
        (prompt("good"), " film", "good film"),
        (CASED | {"tokenizer_config.json": {"do_lower_case": True}}, "FILM", "film"),
        (CASED | {"tokenizer_config.json": {"strip_accents": True}}, "thé", "the"),
        (sentence(processing_kwargs={"text": {"max_length": 3}}), LONG, "bad"),
        (sentence(processor_kwargs={"model_max_length": 3}), LONG, "bad"),
        (
            {
                "sentence_bert_config.json": None,
                "sentence_xlnet_config.json": {"max_seq_length": 3},
            },
            LONG,
            "bad",
        ),
    ],
    ids=range(15),
)
def test_tokens_are_those_of_sentence_transformers(imported, changes, text, expected):
    model, trained = imported(changes)
    assert tokens(model, text) == f"[CLS] {expected.strip()} [SEP]"
    assert trained.warnings == ()


@pytest.mark.parametrize("side", ["left", "right"])
@pytest.mark.parametrize(
    "splitter", [pre_tokenizers.ByteLevel(), pre_tokenizers.Metaspace(prepend_scheme="first")]
)
def test_reading_an_excerpt_agrees_with_tokenizing_the_whole_text(side, splitter):
    chance = random.Random(0)
    pieces = [" ", " ", "\n", "tea", "time", "12", "’", "e\u0301", "a" * 900]
    texts = ["".join(chance.choices(pieces, k=chance.randrange(60))) for _ in range(60)]
    whole = Tokenizer(models.BPE())
    whole.pre_tokenizer, whole.normalizer = splitter, normalizers.Lowercase()
    trainer = trainers.BpeTrainer(vocab_size=40, special_tokens=["<q>"], show_progress=False)
    whole.train_from_iterator(texts, trainer)
    config = NetworkConfig(
        max_tokens=12,
        prompt="<q>tea",
        truncation_side=side,
        verbatim=True,
        prompt_has_special_tokens=True,
    )
    reader = TextReader(whole.to_str().encode(), config)
    whole.enable_truncation(12, direction=side)

    for text in texts:
        assert reader.read(text).ids == whole.encode(config.prompt + text).ids


def test_a_model_stored_without_the_newer_settings_reads_as_it_did(imported):
    _, trained = imported(CUTS_LEFT)
    arrays = {name: trained.artifact.array(name, "u1", (None,)) for name in ("graph", "tokenizer")}
    config = {"max_tokens": 8, "pooling": ["mean"], "prompt": "[SEP]good"}
    model = ONNX_ENCODER.load(Artifact(config, arrays), {})
    assert tokens(model, f" film {LONG}") == "[CLS] [UNK] [UNK] [UNK] [UNK] bad bad [SEP]"


def test_the_prompt_can_be_left_out_of_pooling(imported):
    pooling = {"pooling_mode": ["mean", "weightedmean"], "include_prompt": False}
    model, _ = imported(prompt("the bad ") | {"1_Pooling/config.json": pooling})
    pooled = EMBEDDINGS[[6, 3]]  # film [SEP], at places 4 and 5
    assert model.encode(["film"])[0] == unit(np.append(pooled.mean(axis=0), [4, 5] @ pooled / 9))


def test_vectors_are_shortened_before_they_are_scaled(imported):
    model, trained = imported(prompt("", truncate_dim=2))
    assert model.encode(["film"])[0] == unit(EMBEDDINGS[[2, 6, 3], :2].mean(axis=0))
    assert trained.metrics["dimensions"] == 2


@pytest.mark.parametrize("width", [4, 3])
def test_a_dense_layer_can_add_its_input(imported, width):
    weight, projection = EMBEDDINGS[:width], np.eye(4) if width == 4 else EMBEDDINGS[4:7]
    tensors = {"linear.weight": weight} | ({} if width == 4 else {"residual.weight": projection})
    model, _ = imported(
        {
            "modules.json": modules("Dense"),
            "2_Dense/config.json": {"use_residual": True},
            "2_Dense/model.safetensors": safetensors.numpy.save(tensors),
        }
    )
    pooled = EMBEDDINGS[[2, 6, 3]].mean(axis=0)
    assert model.encode(["film"])[0] == unit(np.tanh(weight @ pooled) + projection @ pooled)


def test_settings_that_are_not_applied_are_named(imported):
    calls = {"text": {"add_special_tokens": False, "padding": True}}
    _, trained = imported(sentence(processing_kwargs=calls, modality_config={"message": {}}))
    assert "add_special_tokens, its chat template." in trained.warnings[0]


def test_a_classifier_that_cuts_on_the_left_explains_the_end(imported):
    settings = {"tokenizer_config.json": {"model_max_length": 8, **LEFT}}
    model, _ = imported(settings, ONNX_CLASSIFIER)
    evidence = model.explain(LONG, "praise")

    assert "last 8 tokens" in model.predict([LONG]).warnings[0][0]
    assert [LONG[own.start : own.end] for own in evidence] == ["good", "good"]


def test_cost_counts_only_the_words_that_are_read(imported):
    model, _ = imported({})
    assert model.cost([LONG]) == model.cost([("the " * 5, "the " * 3)]) == 8 * model.cost(["the"])
