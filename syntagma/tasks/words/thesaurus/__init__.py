"""Distributional thesauruses: words are alike if they occur in the same contexts."""
