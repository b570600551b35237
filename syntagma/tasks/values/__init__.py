"""Dates, times, amounts and addresses in text, as values."""
