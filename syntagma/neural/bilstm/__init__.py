"""A recurrent encoder of the words of a sentence."""
