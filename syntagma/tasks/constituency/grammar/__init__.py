"""A grammar that its user wrote, parsed by Earley's algorithm."""
