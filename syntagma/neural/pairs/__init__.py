"""Scores chosen words, such as predicates, against the words around them, in one encoding."""
