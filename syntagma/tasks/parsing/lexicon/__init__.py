"""The task `lexicon`: the word forms of a language, from which parsers take lemmas."""
