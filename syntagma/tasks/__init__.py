"""A package for each task: its models' interface, its algorithms, evaluation and operations."""

PACKAGES = (
    "language",
    "tokenization",
    "similarity",
    "reranking",
    "search",
    "classify",
    "sentiment",
    "lm",
    "spelling",
    "tagging",
    "parsing",
    "words",
    "constituency",
    "attachment",
    "base",
    "huggingface",
)
"""A package may import only those before it."""
