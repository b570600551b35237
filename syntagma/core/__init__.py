"""Errors, and the contracts for artifacts, algorithms, operations and datasets."""
