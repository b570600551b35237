"""The routes that run a model over a batch."""
