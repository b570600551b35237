"""Evaluation of models, and comparison between them."""
