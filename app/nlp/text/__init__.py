"""Normalisation, offsets, tokens and sentences."""
