"""Sequence taggers and named entities."""
