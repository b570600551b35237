"""A table in, and the same table out with columns added."""
