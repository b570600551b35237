"""For each type of slot: where a turn mentions values, which are valid, and how they read."""
