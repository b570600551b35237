"""Syntagma: a self-hosted NLP service."""

__version__ = "0.1.0"
