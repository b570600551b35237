"""A joint tagger, lemmatiser and biaffine dependency parser."""
