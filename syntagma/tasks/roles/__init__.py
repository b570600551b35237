"""Semantic roles: who did what to whom, in the scheme of PropBank."""
