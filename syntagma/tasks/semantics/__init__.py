"""The meaning of a sentence as a formula, and its value in a set of facts."""
