"""Classifiers that add up the weights of listed words."""
