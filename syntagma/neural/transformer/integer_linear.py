"""An adapted linear layer whose two large products are of integers (Wortsman et al. 2023).

The base's matrix is frozen and already has eight bits, so only the rows that it multiplies are
rounded. Those products take half the time of bfloat16's, and the adapter's own stay in bfloat16.
"""

from typing import Any, NamedTuple

import numpy as np
import torch
from torch import Tensor

from syntagma.core.arrays import Array, Floats, vector_kernel


class FrozenLinear(NamedTuple):
    integers: Tensor  # int8 [outputs, inputs]
    scales: Floats  # [outputs]
    bias: Floats  # [outputs]


def integer_linear(rows: Tensor, down: Tensor, up: Tensor, frozen: FrozenLinear) -> Tensor:
    """`rows @ (weight + up @ down).T + bias`, in bfloat16."""
    factors = (part.bfloat16().contiguous() for part in (rows, down, up))
    outputs: Tensor = _IntegerLinear.apply(*factors, frozen)  # type: ignore[no-untyped-call]
    return outputs


class _IntegerLinear(torch.autograd.Function):
    @staticmethod
    def forward(
        context: Any, rows: Tensor, down: Tensor, up: Tensor, frozen: FrozenLinear
    ) -> Tensor:
        narrow = rows @ down.T
        context.save_for_backward(rows, down, up, narrow)
        context.frozen = frozen
        outputs = narrow @ up.T
        ones = np.ones(rows.shape[1], np.float32)
        _add_product(outputs, rows, ones, frozen.integers.T, frozen.scales, frozen.bias)
        return outputs

    @staticmethod
    def backward(context: Any, gradient: Tensor) -> tuple[Tensor, Tensor, Tensor, None]:
        rows, down, up, narrow = context.saved_tensors
        frozen, gradient = context.frozen, gradient.contiguous()
        of_narrow = gradient @ up
        of_rows = of_narrow @ down
        ones = np.ones(rows.shape[1], np.float32)
        _add_product(of_rows, gradient, frozen.scales, frozen.integers, ones, np.zeros_like(ones))
        return of_rows, of_narrow.T @ rows, gradient.T @ narrow, None


def _add_product(
    total: Tensor, rows: Tensor, before: Floats, integers: Tensor, after: Floats, bias: Floats
) -> None:
    """`total += (rows * before) @ integers * after + bias`."""
    rounded, scales = _round_rows(_bits(rows), before)
    sums = torch._int_mm(torch.from_numpy(rounded), integers)
    _add_scaled(_bits(total), sums.numpy(), scales, after, bias)


def _bits(values: Tensor) -> Array:
    """NumPy has no bfloat16, which is the upper half of a float32."""
    return values.detach().view(torch.uint16).numpy()


@vector_kernel
def _round_rows(bits: Array, factors: Floats) -> tuple[Array, Floats]:
    """`quantize_rows` of the values times their columns' factors, without a pass for each step."""
    rounded, scales = np.empty(bits.shape, np.int8), np.empty(len(bits), np.float32)
    values = np.empty(bits.shape[1], np.float32)
    for row in range(len(bits)):
        largest = np.int32(0)  # positive floats sort as their bits do, and integers vectorise
        for column in range(len(values)):
            value = np.uint32(np.uint32(bits[row, column]) << 16).view(np.float32) * factors[column]
            values[column] = value
            largest = max(largest, np.float32(abs(value)).view(np.int32))
        scales[row] = np.maximum(np.int32(largest).view(np.float32), 1e-30) / 127
        inverse = np.float32(1) / scales[row]
        for column in range(len(values)):
            rounded[row, column] = np.int32(np.rint(values[column] * inverse))
    return rounded, scales


@vector_kernel
def _add_scaled(
    bits: Array, sums: Array, of_rows: Floats, of_columns: Floats, bias: Floats
) -> None:
    for row in range(len(bits)):
        scale = of_rows[row]
        for column in range(bits.shape[1]):
            value = np.uint32(np.uint32(bits[row, column]) << 16).view(np.float32) + bias[column]
            value += np.float32(sums[row, column]) * scale * of_columns[column]
            bits[row, column] = np.uint32(np.float32(value).view(np.uint32) + 0x8000) >> 16
