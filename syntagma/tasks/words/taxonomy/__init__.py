"""Word senses and their relations, from a WordNet database."""
