"""Facts between the things that a text mentions: of fixed types, open, or of a user's own."""
