"""Classifiers that are linear in n-grams and vectors."""
