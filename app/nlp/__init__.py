"""Language algorithms, usable as a plain library."""
