"""Keyword, semantic and hybrid search over an index that is kept up to date by changes."""
