"""Scores that belong to no one task, and the comparison of two models."""
