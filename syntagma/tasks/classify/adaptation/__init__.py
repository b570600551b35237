"""Classifiers for a domain that has text but no labels."""
