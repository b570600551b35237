"""Pronoun resolution that needs no training: Lappin and Leass, Hobbs, and centering."""
