"""Which sense a word has in its context."""
