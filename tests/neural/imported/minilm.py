"""all-MiniLM-L6-v2 as a sentence-transformers ONNX export.

Only its weights and settings are downloaded, so this writes out BERT's graph (Devlin et al. 2019).
"""

import json

import numpy as np
import safetensors.numpy
from onnx import TensorProto, helper

from tests.archives import zipped
from tests.neural.imported.exports import onnx_model
from tests.pretrained import minilm_folder


def minilm_export():
    folder = minilm_folder()
    files = {
        path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*.json")
    }
    bert = _Bert(safetensors.numpy.load_file(folder / "model.safetensors"), files["config.json"])
    return zipped({**files, "onnx/model.onnx": bert.model().SerializeToString()})


class _Bert:
    def __init__(self, weights, config):
        self.weights, self.config = weights, json.loads(config)
        self.nodes, self.constants = [], {}

    def model(self):
        length = self.node("Gather", self.node("Shape", "input_ids"), np.array(1))
        positions = self.node("Range", np.array(0), length, np.array(1))
        words, kinds, places = (
            self.node("Gather", self.weights[f"embeddings.{table}_embeddings.weight"], ids)
            for table, ids in [
                ("word", "input_ids"),
                ("token_type", "token_type_ids"),
                ("position", positions),
            ]
        )
        hidden = self.add_and_norm(self.node("Add", words, kinds), places, "embeddings")
        mask = self.node("Cast", "attention_mask", to=TensorProto.FLOAT)
        mask = self.node("Unsqueeze", self.node("Log", mask), np.array([1, 2]))
        for layer in range(self.config["num_hidden_layers"]):
            hidden = self.attention(hidden, mask, f"encoder.layer.{layer}.attention")
            hidden = self.feed_forward(hidden, f"encoder.layer.{layer}")
        self.nodes.append(helper.make_node("Identity", [hidden], ["last_hidden_state"]))
        return onnx_model(self.nodes, self.constants, "last_hidden_state")

    def attention(self, hidden, mask, name):
        heads = self.config["num_attention_heads"]

        def by_head(part, order):
            values = self.linear(hidden, f"{name}.self.{part}")
            split = self.node("Reshape", values, np.array([0, 0, heads, -1]))
            return self.node("Transpose", split, perm=order)

        scores = self.node("MatMul", by_head("query", [0, 2, 1, 3]), by_head("key", [0, 2, 3, 1]))
        scores = self.node("Div", scores, np.float32((self.config["hidden_size"] / heads) ** 0.5))
        shares = self.node("Softmax", self.node("Add", scores, mask))
        mixed = self.node("MatMul", shares, by_head("value", [0, 2, 1, 3]))
        mixed = self.node("Transpose", mixed, perm=[0, 2, 1, 3])
        joined = self.node("Reshape", mixed, np.array([0, 0, -1]))
        output = self.linear(joined, f"{name}.output.dense")
        return self.add_and_norm(output, hidden, f"{name}.output")

    def feed_forward(self, hidden, name):
        wide = self.linear(hidden, f"{name}.intermediate.dense")
        erf = self.node("Erf", self.node("Div", wide, np.float32(2**0.5)))
        gelu = self.node("Mul", wide, self.node("Add", erf, np.float32(1)))
        output = self.linear(self.node("Mul", gelu, np.float32(0.5)), f"{name}.output.dense")
        return self.add_and_norm(output, hidden, f"{name}.output")

    def linear(self, values, name):
        product = self.node("MatMul", values, self.weights[f"{name}.weight"].T)
        return self.node("Add", product, self.weights[f"{name}.bias"])

    def add_and_norm(self, first, second, name):
        scale, bias = (self.weights[f"{name}.LayerNorm.{part}"] for part in ("weight", "bias"))
        total, epsilon = self.node("Add", first, second), self.config["layer_norm_eps"]
        return self.node("LayerNormalization", total, scale, bias, epsilon=epsilon)

    def node(self, operator, *inputs, **attributes):
        output = f"value{len(self.nodes)}"
        names = [own if isinstance(own, str) else f"{output}.{n}" for n, own in enumerate(inputs)]
        for name, own in zip(names, inputs, strict=True):
            if not isinstance(own, str):
                self.constants[name] = np.asarray(own)
        self.nodes.append(helper.make_node(operator, names, [output], **attributes))
        return output
