"""A probabilistic grammar read off a treebank."""
