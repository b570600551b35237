"""Learning from a few answers to well-chosen questions."""
