"""A transition-based parser that needs no neural network."""
