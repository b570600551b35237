"""Networks that train with PyTorch and serve with ONNX Runtime."""
