"""Models of single words: vectors, distributional thesauruses and taxonomies."""
