"""Answers to questions, quoted from a context or a collection."""
