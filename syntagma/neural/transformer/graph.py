"""Builds the ONNX graph of a transformer's layer, with products in eight-bit integers."""

from functools import cache

import numpy as np

from syntagma.core.arrays import Floats
from syntagma.neural.graph import Graph, Session
from syntagma.neural.transformer.adapters import Adapter
from syntagma.neural.transformer.base import Base
from syntagma.neural.transformer.matrices import quantize_rows

INPUT = "states"  # float32 [1, rows, hidden]

_MICROSOFT = "com.microsoft"


def compile_layer(base: Base, adapter: Adapter | None, layer: int, *, exact: bool) -> Session:
    """Layer 0 takes the summed embeddings, and each other takes the states of the one before."""
    builder = _Builder(base, adapter, exact)
    states = builder.graph.input(INPUT, np.float32, [1, None, base.config.hidden_size])
    if layer == 0:
        states = builder.norm("embedding_norm", states)
    return builder.graph.compile([builder.layer(f"layers.{layer}", states)], shares_memory=True)


class _Builder:
    def __init__(self, base: Base, adapter: Adapter | None, exact: bool) -> None:
        self.graph = Graph()
        self._config, self._vectors = base.config, base.vectors
        self._matrices, self._adapter, self._exact = base.matrices, adapter, exact

    def layer(self, name: str, states: str) -> str:
        attended = self._attend(self._linear(f"{name}.attention_in", states))
        added = self.graph.node("Add", states, self._linear(f"{name}.attention_out", attended))
        states = self.norm(f"{name}.attention_norm", added)
        expanded = self._activate(self._linear(f"{name}.expand", states))
        added = self.graph.node("Add", states, self._linear(f"{name}.contract", expanded))
        return self.norm(f"{name}.output_norm", added)

    def _attend(self, stacked: str) -> str:
        hidden = self._config.hidden_size
        parts = [
            self.graph.node("Slice", stacked, *np.array([[start], [start + hidden], [2]]))
            for start in range(0, 3 * hidden, hidden)
        ]
        heads = self._config.heads
        return self.graph.node("MultiHeadAttention", *parts, domain=_MICROSOFT, num_heads=heads)

    def _activate(self, values: str) -> str:
        if self._config.activation == "relu":
            return self.graph.node("Relu", values)
        operator = "Gelu" if self._config.activation == "gelu" else "FastGelu"
        return self.graph.node(operator, values, domain=_MICROSOFT)

    def norm(self, name: str, values: str) -> str:
        weight, bias = self._vectors[f"{name}.weight"], self._vectors[f"{name}.bias"]
        epsilon = self._config.norm_epsilon
        return self.graph.node("LayerNormalization", values, weight, bias, epsilon=epsilon)

    def _linear(self, name: str, values: str) -> str:
        weight, bias = self._matrices[name][:], self._vectors[f"{name}.bias"]
        if self._adapter:
            scales = self._adapter.input_scales(name)
            weight = (weight + self._adapter.change(name)) * scales
            values = self.graph.node("Mul", values, 1 / scales)
        if self._exact:
            return self.graph.node("Add", self.graph.node("MatMul", values, weight.T), bias)
        return _integer_product(self.graph, values, weight, bias, unsigned=signed_sums_saturate())


def _integer_product(
    graph: Graph, values: str, weight: Floats, bias: Floats, *, unsigned: bool
) -> str:
    """`values` are rounded to eight bits as they come, by their range in the window."""
    integers, scales = quantize_rows(weight)
    zeros = np.zeros(len(scales), np.int8)
    if unsigned:
        integers, zeros = (part.view(np.uint8) ^ 0x80 for part in (integers, zeros))
    return graph.node(
        "DynamicQuantizeMatMul", values, integers.T, scales, zeros, bias, domain=_MICROSOFT
    )


@cache
def signed_sums_saturate() -> bool:
    """Without VNNI, x86 adds pairs of unsigned-by-signed products in 16 bits, which can overflow.

    Its unsigned-by-unsigned product is slower, and gives the right sums.
    """
    size, graph = 64, Graph()
    ones = np.ones((size, size), np.float32)
    values = graph.input(INPUT, np.float32, ones.shape)
    product = _integer_product(graph, values, ones, np.zeros(size, np.float32), unsigned=False)
    return not np.allclose(graph.compile([product]).run({INPUT: ones})[0], size, rtol=0.01)
