"""Splitting text into sentences and words."""
