"""Turns what the rules matched into TIMEX3 values."""
