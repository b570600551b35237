"""Event words, their times and their order."""
