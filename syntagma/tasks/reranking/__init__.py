"""Scores texts for a query by reading the two together."""
