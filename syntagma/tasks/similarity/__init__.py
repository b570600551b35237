"""Text encoders, and the similarity of texts."""
