"""Bases: pretrained transformers, on which the `transformer` algorithms of other tasks stand."""
