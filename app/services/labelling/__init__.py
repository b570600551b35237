"""Active learning: people label the documents and features that a model asks about."""
