"""The forms that real checkpoints take, and those that are refused."""

from functools import partial

import numpy as np
import pytest
import safetensors.numpy

from syntagma.core.errors import SyntagmaError
from syntagma.tasks.huggingface.folder import detect_task
from tests.archives import zipped
from tests.tasks.huggingface.checkpoints import (
    TEXTS,
    WIDTH,
    checkpoint,
    classifier_checkpoint,
    config_of,
    import_files,
    random_layer,
    weights_of,
    with_vocabulary_files,
    without,
)

PLAIN, ROBERTA = checkpoint(), checkpoint("roberta")
WEIGHTS = weights_of(config_of("bert"))
POOLED = {"1_Pooling/config.json": {"pooling_mode_mean_tokens": True}}
QUERY = "encoder.layer.1.attention.self.query.weight"
LONG = "the food is good and the service is slow " * 30


@pytest.fixture
def imported(tmp_path):
    return partial(import_files, folder=tmp_path)


def sharded(files):
    names = sorted(WEIGHTS)
    shards = {f"model-0000{n + 1}-of-00002.safetensors": names[n::2] for n in range(2)}
    index = {"weight_map": {name: shard for shard, own in shards.items() for name in own}}
    return without(files, "model.safetensors") | {
        "model.safetensors.index.json": index,
        **{
            shard: safetensors.numpy.save({name: WEIGHTS[name] for name in own})
            for shard, own in shards.items()
        },
    }


def old_name(name):
    return name.replace("Norm.weight", "Norm.gamma").replace("Norm.bias", "Norm.beta")


def modules(*kinds, first=""):
    paths = [first, *(f"{number}_{kind}" for number, kind in enumerate(kinds, 1))]
    return [
        {"path": path, "type": f"sentence_transformers.models.{kind}"}
        for path, kind in zip(paths, ["Transformer", *kinds], strict=True)
    ]


def prompted(prompt):
    settings = {"prompts": {"query": prompt}, "default_prompt_name": "query"}
    return {"config_sentence_transformers.json": settings}


SAME_MODEL = {
    "outer folders": {f"home/model/{name}": content for name, content in PLAIN.items()},
    "a prefix": checkpoint("bert", weights_of(config_of("bert"), "0.auto_model.")),
    "gamma and beta": checkpoint("bert", {old_name(n): weight for n, weight in WEIGHTS.items()}),
    "float64": checkpoint("bert", {n: weight.astype("f8") for n, weight in WEIGHTS.items()}),
    "shards": sharded(PLAIN),
    "a pickle as well": PLAIN | {"pytorch_model.bin": b"never read"},
    "an earlier state": PLAIN | {"checkpoint-9/config.json": {"model_type": "gpt2"}},
    "no model_type": checkpoint(model_type=None, architectures=["BertForMaskedLM"]),
    "vocab.txt": with_vocabulary_files(PLAIN),
    "a folder for the transformer": {
        **{f"0_BERT/{name}": content for name, content in PLAIN.items()},
        "0_BERT/sentence_bert_config.json": {"max_seq_length": 64},
        "modules.json": modules("Pooling", first="0_BERT"),
        **POOLED,
    },
}


@pytest.mark.parametrize("form", SAME_MODEL)
def test_every_form_of_a_checkpoint_gives_the_same_vectors(imported, form):
    expected = imported(PLAIN)[0].encode(TEXTS)
    assert np.array_equal(imported(SAME_MODEL[form])[0].encode(TEXTS), expected)
    assert len(np.unique(expected, axis=0)) == len(TEXTS)


@pytest.mark.parametrize(("files", "name"), [(PLAIN, "vocab.txt"), (ROBERTA, "merges.txt")])
@pytest.mark.parametrize(
    ("line_end", "encoding"), [("\r\n", "utf-16"), ("\r", "utf-8-sig"), (" \n", "utf-8")]
)
def test_a_vocabulary_that_an_editor_saved_reads_the_same(
    imported, files, name, line_end, encoding
):
    older = with_vocabulary_files(files)
    resaved = older | {name: older[name].replace("\n", line_end).encode(encoding)}
    assert np.array_equal(imported(resaved)[0].encode(TEXTS), imported(files)[0].encode(TEXTS))


def test_heads_that_are_left_out_are_named(imported):
    weights = weights_of(config_of("bert", num_hidden_layers=3), "bert.")
    weights |= random_layer("cls.predictions.transform.dense", WIDTH, WIDTH)
    weights |= random_layer("bert.pooler.dense", WIDTH, WIDTH)
    weights["bert.embeddings.position_ids"] = np.arange(64)[None]
    _, trained = imported(checkpoint("bert", weights), task="base")
    assert trained.warnings == (
        "These parts of the checkpoint are not used: cls, encoder.layer.2.",
    )


@pytest.mark.parametrize(
    ("files", "task"),
    [
        (PLAIN, "base"),
        (checkpoint(architectures=["BertForTokenClassification"]), "base"),
        (PLAIN | POOLED, "encoder"),
        (SAME_MODEL["a folder for the transformer"], "encoder"),
        (classifier_checkpoint(), "classifier"),
        (classifier_checkpoint() | {"modules.json": modules()}, "classifier"),
    ],
)
def test_the_task_is_detected(files, task, tmp_path):
    (tmp_path / "upload").write_bytes(zipped(files))
    assert detect_task(tmp_path / "upload") == task


def test_dense_layers_and_the_kept_dimensions_follow_pooling(imported):
    layer = random_layer("linear", 8, 2 * WIDTH)
    files = PLAIN | {"1_Pooling/config.json": {"pooling_mode": ["cls", "max"]}}
    layered = files | {
        "modules.json": modules("Pooling", "Dense", "Normalize"),
        "2_Dense/config.json": {"activation_function": "torch.nn.modules.linear.Identity"},
        "2_Dense/model.safetensors": safetensors.numpy.save(without(layer, "linear.bias")),
        "config_sentence_transformers.json": {"truncate_dim": 5},
    }
    expected = imported(files)[0].encode(TEXTS) @ layer["linear.weight"][:5].T
    model, trained = imported(layered)
    assert trained.metrics["dimensions"] == model.dimensions == 5
    expected /= np.linalg.norm(expected, axis=1, keepdims=True)
    assert np.allclose(model.encode(TEXTS), expected, atol=1e-5)


def test_every_window_of_a_long_text_follows_the_prompt(imported):
    """Ten words fill a window, and neighbours share one."""
    words = ("the food is good and a service was slow bad " * 2).split()[:19]
    first_token = {"1_Pooling/config.json": {"pooling_mode": "cls"}}
    short = {"sentence_bert_config.json": {"max_seq_length": 14}}
    model, _ = imported(PLAIN | first_token | short | prompted("query: "))
    plain, _ = imported(PLAIN | first_token)
    expected = plain.encode([f"query: {' '.join(part)}" for part in (words[:10], words[9:])]).sum(0)
    assert model.encode([" ".join(words)])[0] @ expected / np.linalg.norm(expected) > 0.9999


def test_a_long_text_is_read_to_its_end(imported):
    encoder, classifier = (
        imported(PLAIN)[0],
        imported(classifier_checkpoint(), task="classifier")[0],
    )
    texts = [LONG + "good", LONG + "bad"]
    assert not np.allclose(*encoder.encode(texts))
    assert not np.allclose(*classifier.scores(texts))
    assert encoder.truncates(texts) == [False, False]


def test_a_window_is_at_most_512_pieces(imported):
    _, trained = imported(checkpoint(max_position_embeddings=600) | POOLED)
    assert trained.metrics["window"] == 512
    assert trained.warnings == ("Long texts are read in windows of 512 pieces, not 600.",)


def test_a_blank_text_gets_zeros_and_a_special_token_in_a_text_is_text(imported):
    blank, spelt, spaced = imported(PLAIN)[0].encode([" \n", "a [SEP]", "a [ sep ]"])
    assert not blank.any()
    assert np.array_equal(spelt, spaced)


def test_labels_that_are_not_named_are_counted_from_the_head(imported):
    model, trained = imported(classifier_checkpoint(id2label=None), task="classifier")
    assert model.labels == ("LABEL_0", "LABEL_1", "LABEL_2")
    assert "no id2label" in trained.warnings[0]


def with_weights(**changes):
    return PLAIN | {"model.safetensors": safetensors.numpy.save(WEIGHTS | changes)}


def with_config(**changes):
    return PLAIN | {"config.json": config_of("bert", **changes)}


NO_WEIGHTS, NO_TOKENIZER = without(PLAIN, "model.safetensors"), without(PLAIN, "tokenizer.json")
OLD_BERT, OLD_ROBERTA = with_vocabulary_files(PLAIN), with_vocabulary_files(ROBERTA)
REFUSED = {
    "has no config.json": without(PLAIN, "config.json"),
    "only an adapter": {"adapter_config.json": {}, "adapter_model.safetensors": b""},
    "config.json: Invalid JSON": PLAIN | {"config.json": "{"},
    "the model_type 'distilbert'": with_config(model_type="distilbert", hidden_size=[1]),
    "no model_type": with_config(model_type=None),
    "auto_map": with_config(auto_map={"AutoModel": "modeling.Own"}),
    "'relative_key' positions": with_config(position_embedding_type="relative_key"),
    "a decoder": with_config(is_decoder=True),
    "hidden_act 'mish'": with_config(hidden_act="mish"),
    "num_hidden_layers: .* 48": with_config(num_hidden_layers=10**9),
    "5 heads do not divide": with_config(num_attention_heads=5),
    "the limit is 500,000,000": with_config(hidden_size=4096, num_hidden_layers=48),
    "only in pytorch_model.bin": NO_WEIGHTS | {"pytorch_model.bin": b"never read"},
    "only in 2_Dense/pytorch_model.bin": PLAIN
    | {"modules.json": modules("Pooling", "Dense"), "2_Dense/pytorch_model.bin": b"never read"},
    "no model.safetensors. .*tar -h": NO_WEIGHTS,
    "format=onnx": NO_WEIGHTS | {"onnx/model.onnx": b""},
    "lists model-00002": without(sharded(PLAIN), "model-00002-of-00002.safetensors"),
    "Git LFS": PLAIN | {"model.safetensors": "version https://git-lfs.github.com/spec/v1\n"},
    "not a whole safetensors": PLAIN | {"model.safetensors": PLAIN["model.safetensors"][:-9]},
    f"no weight {QUERY}": checkpoint("bert", without(WEIGHTS, QUERY)),
    r"shape \[32, 31\].*\[32, 32\]": with_weights(**{QUERY: np.zeros((32, 31), "f4")}),
    "the type I8": with_weights(**{QUERY: np.zeros((32, 32), "i1")}),
    "NaN or infinity": with_weights(**{QUERY: np.full((32, 32), 1e300)}),
    "beyond": with_weights(**{QUERY: np.full((32, 32), 1e30, "f4")}),
    "several transformers": with_weights(**weights_of(config_of("bert"), "teacher.")),
    "has no tokenizer": NO_TOKENIZER,
    "tokenizer.json is damaged": PLAIN | {"tokenizer.json": {}},
    "The tokenizer has .* pieces": PLAIN | {"tokenizer.json": ROBERTA["tokenizer.json"]},
    "sentencepiece.bpe.model but": NO_TOKENIZER | {"sentencepiece.bpe.model": b""},
    "BertJapaneseTokenizer needs": OLD_BERT
    | {"tokenizer_config.json": {"tokenizer_class": "BertJapaneseTokenizer"}},
    "lacks its cls_token": OLD_BERT | {"vocab.txt": "a\nb\n"},
    "merges.txt is empty": OLD_ROBERTA | {"merges.txt": ""},
    "does not follow on": OLD_BERT | {"added_tokens.json": {"new": 9999}},
    "line 2 of merges.txt": OLD_ROBERTA | {"merges.txt": "#version: 0.2\nq z\n"},
    "no room for text": PLAIN | prompted("a " * 62),
}


@pytest.mark.parametrize("message", REFUSED)
def test_a_refusal_names_its_cause(imported, message):
    with pytest.raises(SyntagmaError, match=message):
        imported(REFUSED[message])


@pytest.mark.parametrize(
    ("files", "message"),
    [
        (PLAIN, "no head that classifies"),
        (classifier_checkpoint(architectures=["BertForTokenClassification"]), "no head"),
        (classifier_checkpoint(problem_type="regression"), "regression"),
        (classifier_checkpoint(id2label={0: "a", 1: "b"}), r"classifier.weight .* \[2, 32\]"),
    ],
)
def test_a_classifier_needs_a_head_that_fits_its_labels(imported, files, message):
    with pytest.raises(SyntagmaError, match=message):
        imported(files, task="classifier")
