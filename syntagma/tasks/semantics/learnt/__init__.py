"""A parser learnt from questions and their formulas."""
