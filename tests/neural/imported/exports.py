"""A tiny model, laid out as the export tools lay out real ones."""

import numpy as np
from onnx import TensorProto, helper, numpy_helper
from tokenizers import Tokenizer, models, normalizers, pre_tokenizers, processors

WORDS = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "good", "bad", "film", "the"]
EMBEDDINGS = np.random.default_rng(0).normal(size=(len(WORDS), 4)).astype(np.float32)
VOTES = np.array([[word == "bad", word == "good"] for word in WORDS], np.float32)
MAX_TOKENS = 8


def tokenizer_json():
    tokenizer = Tokenizer(models.WordLevel({word: n for n, word in enumerate(WORDS)}, "[UNK]"))
    tokenizer.normalizer = normalizers.Lowercase()
    tokenizer.pre_tokenizer = pre_tokenizers.Whitespace()
    tokenizer.add_special_tokens(WORDS[:4])
    tokenizer.post_processor = processors.TemplateProcessing(
        single="[CLS] $A [SEP]", special_tokens=[("[CLS]", 2), ("[SEP]", 3)]
    )
    # Real files carry settings like these, which the model's own length overrides.
    tokenizer.enable_padding(length=5)
    tokenizer.enable_truncation(5)
    return tokenizer.to_str()


def onnx_model(nodes, weights, output, inputs=("input_ids", "attention_mask", "token_type_ids")):
    graph = helper.make_graph(
        nodes,
        "model",
        [helper.make_tensor_value_info(name, TensorProto.INT64, ["b", "t"]) for name in inputs],
        [helper.make_tensor_value_info(output, TensorProto.FLOAT, None)],
        [numpy_helper.from_array(array, name) for name, array in weights.items()],
    )
    return helper.make_model(graph, opset_imports=[helper.make_opsetid("", 17)], ir_version=9)


def lookup_graph(table=EMBEDDINGS, output="last_hidden_state", **fields):
    node = helper.make_node("Gather", ["table", "input_ids"], [output])
    return onnx_model([node], {"table": table}, output, **fields)


def summing_graph(table, output):
    nodes = [
        helper.make_node("Gather", ["table", "input_ids"], ["rows"]),
        helper.make_node("ReduceSum", ["rows", "axes"], [output], keepdims=0),
    ]
    return onnx_model(nodes, {"table": table, "axes": np.array([1])}, output)


def modules(*kinds):
    return [
        {"path": f"{n}_{kind}" if n else "", "type": f"sentence_transformers.models.{kind}"}
        for n, kind in enumerate(["Transformer", "Pooling", *kinds])
    ]


def encoder_files(graph=None):
    return {
        "onnx/model.onnx": (graph or lookup_graph()).SerializeToString(),
        "tokenizer.json": tokenizer_json(),
        "config.json": {"max_position_embeddings": 512},
        "sentence_bert_config.json": {"max_seq_length": MAX_TOKENS},
        "modules.json": modules("Normalize"),
        "1_Pooling/config.json": {"pooling_mode_mean_tokens": True},
    }


def classifier_files(**config):
    return {
        "model.onnx": summing_graph(VOTES, "logits").SerializeToString(),
        "tokenizer.json": tokenizer_json(),
        "tokenizer_config.json": {"model_max_length": MAX_TOKENS},
        "config.json": {"id2label": {"1": "praise", "0": "blame"}, **config},
    }
