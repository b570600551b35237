"""Datasets, and the files that the store keeps for them and for models."""
