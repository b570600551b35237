"""Transformers that users export to ONNX and import, as encoders or classifiers."""
