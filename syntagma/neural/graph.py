"""Builds an int8 ONNX graph from plain arrays, so that no model file holds a graph.

Every activation has a fixed scale and every product is of integers, so the result for a sentence
is the same, bit for bit, in any batch.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike
from onnx import TensorProto, helper, numpy_helper

from syntagma.core.arrays import Array, Floats
from syntagma.neural.session import open_session

PINS = np.array([1, -1], np.float32)
"""ONNX Runtime's LSTM takes its scales from the least and greatest of its inputs and of its state.
Both lie in [-1, 1], so two further columns with these constant values fix the scales."""

UNIT_STEPS = 127
"""In 8 bits, a value in [-1, 1] is `(value + 1) * UNIT_STEPS`."""

# Without VNNI, x86 adds pairs of products in 16 bits: 2 * 255 * 63 fits, and 2 * 255 * 127 not.
_WEIGHT_LIMIT = 63
_SATURATED = 30.0
_ONNX_GATES = [0, 3, 1, 2]  # input, output, forget, cell
_MICROSOFT = "com.microsoft"


class Quantized(NamedTuple):
    name: str
    scale: float
    zero: int


class Graph:
    """Each method adds nodes, and returns the name of the value that they compute."""

    def __init__(self) -> None:
        self._nodes: list[Any] = []
        self._inputs: list[Any] = []
        self._constants: list[Any] = []

    def input(self, name: str, dtype: DTypeLike, shape: Sequence[int | None]) -> str:
        element = helper.np_dtype_to_tensor_dtype(np.dtype(dtype))
        self._inputs.append(helper.make_tensor_value_info(name, element, shape))
        return name

    def node(self, operator: str, *inputs: str | Array, **attributes: Any) -> str:
        names = [item if isinstance(item, str) else self._constant(item) for item in inputs]
        output = f"value{len(self._nodes)}"
        self._nodes.append(helper.make_node(operator, names, [output], **attributes))
        return output

    def quantize(self, values: str, scale: float, zero: int) -> Quantized:
        """Round `values / scale + zero` and clip it to 8 bits. With `zero` 0 this is a ReLU."""
        name = self.node("QuantizeLinear", values, np.array(scale, "f4"), np.array(zero, "u1"))
        return Quantized(name, scale, zero)

    def dequantize(self, values: Quantized) -> str:
        scale, zero = np.array(values.scale, "f4"), np.array(values.zero, "u1")
        return self.node("DequantizeLinear", values.name, scale, zero)

    def linear(self, values: Quantized, weight: Floats, bias: Floats) -> str:
        """`values` is [rows, inputs] and `weight` is [inputs, outputs]."""
        integers, scales = _quantize_weights(weight)
        zero = np.array(values.zero, np.uint8)
        product = self.node("MatMulInteger", values.name, integers, zero)
        scaled = self.node(
            "Mul", self.node("Cast", product, to=TensorProto.FLOAT), scales * values.scale
        )
        return self.node("Add", scaled, bias.astype(np.float32))

    def bilstm(
        self, values: str, lengths: str, weight: Floats, recurrent: Floats, bias: Floats
    ) -> str:
        """Map [length, sentences, inputs] to [length, sentences, 2 * (units + 2)].

        `values` must lie in [-1, 1] and include `PINS`, as the result does after each direction's
        units. Weights are [direction, inputs, 4 * units], in PyTorch's order of gates.
        """
        units = recurrent.shape[1] + len(PINS)
        recurrent = np.pad(recurrent, [(0, 0), (0, len(PINS)), (0, 0)])
        biases = _with_pin_units(bias[:, None])
        gates = biases.reshape(2, 4, units)
        gates[:, :, -len(PINS) :] = _SATURATED
        gates[:, 3, -len(PINS) :] *= PINS
        start = np.zeros((2, 1, units), np.float32)
        start[..., -len(PINS) :] = PINS
        sentences = self.node("Shape", lengths)
        shape = self.node("Concat", np.array([2]), sentences, np.array([units]), axis=0)
        weight, weight_scales = _quantize_weights(_with_pin_units(weight))
        recurrent, recurrent_scales = _quantize_weights(_with_pin_units(recurrent))
        zeros = np.zeros((2, 4 * units), np.int8)
        states = self.node(
            "DynamicQuantizeLSTM",
            *(values, weight, recurrent, np.pad(biases[:, 0], [(0, 0), (0, 4 * units)]), lengths),
            self.node("Expand", start, shape),
            self.node("Expand", start * _SATURATED, shape),
            *("", weight_scales, zeros, recurrent_scales, zeros),
            domain=_MICROSOFT,
            direction="bidirectional",
            hidden_size=units,
        )
        by_word = self.node("Transpose", states, perm=[0, 2, 1, 3])
        return self.node("Reshape", by_word, np.array([0, 0, -1]))

    def compile(self, outputs: Sequence[str], *, shares_memory: bool = False) -> "Session":
        results = [helper.make_empty_tensor_value_info(name) for name in outputs]
        graph = helper.make_graph(self._nodes, "network", self._inputs, results, self._constants)
        opsets = [helper.make_opsetid("", 17), helper.make_opsetid(_MICROSOFT, 1)]
        model = helper.make_model(graph, opset_imports=opsets, ir_version=8)
        return Session(model.SerializeToString(), shares_memory=shares_memory)

    def _constant(self, array: Array) -> str:
        name = f"constant{len(self._constants)}"
        self._constants.append(numpy_helper.from_array(array, name))
        return name


class Session:
    """Runs on the calling thread, and may be called from several at once."""

    def __init__(self, model: bytes, *, shares_memory: bool = False) -> None:
        self._session = open_session(model, shares_memory=shares_memory)

    def run(self, inputs: Mapping[str, Array]) -> list[Array]:
        outputs: list[Array] = self._session.run(None, inputs)
        return outputs


def _quantize_weights(weight: Floats) -> tuple[Array, Floats]:
    """Integers, and a scale for each output."""
    weight = weight.astype(np.float32)
    scales = np.maximum(np.abs(weight).max(axis=-2), 1e-8) / _WEIGHT_LIMIT
    return np.rint(weight / scales[..., None, :]).astype(np.int8), scales


def _with_pin_units(weight: Floats) -> Floats:
    """Reorder the gates for ONNX, and give each two more units, which no input reaches."""
    gates = weight.astype(np.float32).reshape(*weight.shape[:2], 4, -1)[:, :, _ONNX_GATES]
    return np.pad(gates, [(0, 0), (0, 0), (0, 0), (0, len(PINS))]).reshape(*weight.shape[:2], -1)
