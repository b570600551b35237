"""Algorithms over arrays, which know nothing of words or tasks."""
