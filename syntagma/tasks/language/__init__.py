"""Which language a text is in, and warnings for text that a model was not made for."""
