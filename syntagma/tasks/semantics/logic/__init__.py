"""Formulas of first-order logic with lambda terms: reading, writing, reducing and scoping."""
