import numpy as np
import pytest

from syntagma.neural.transformer.matrices import quantize_rows

torch = pytest.importorskip("torch")


def test_outputs_and_gradients_agree_with_plain_floats():
    from syntagma.neural.transformer.integer_linear import FrozenLinear, integer_linear
    from syntagma.neural.transformer.network import FAST_BFLOAT16

    if not FAST_BFLOAT16:
        pytest.skip("this processor trains in float32")
    torch.manual_seed(0)
    weight, bias = torch.randn(40, 24) * torch.rand(40, 1), torch.randn(40)
    integers, scales = quantize_rows(weight.numpy())
    frozen = FrozenLinear(torch.from_numpy(integers), scales, bias.numpy())
    sizes = torch.tensor([0, 1e-3, 1, 1, 50])[:, None]  # each row is rounded by its own range
    inputs = [torch.randn(5, 24) * sizes, 0.2 * torch.randn(4, 24), 0.2 * torch.randn(40, 4)]
    rows, down, up = (tensor.requires_grad_() for tensor in inputs)
    gradient = torch.randn(5, 40) * sizes

    def results(outputs):
        return [outputs.detach().float(), *torch.autograd.grad(outputs, inputs, gradient)]

    plain = results(rows @ (weight + up @ down).T + bias)
    for found, wanted in zip(results(integer_linear(rows, down, up, frozen)), plain, strict=True):
        assert np.all(((found - wanted).norm(dim=1) <= 0.04 * wanted.norm(dim=1)).numpy())
