"""Normalisation, offsets, and the ways of splitting text that all tasks share."""
