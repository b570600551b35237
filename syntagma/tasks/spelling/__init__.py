"""Spelling correction and edit distance."""
