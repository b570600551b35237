"""A word encoder network that trains with PyTorch and serves with ONNX Runtime, in int8."""
