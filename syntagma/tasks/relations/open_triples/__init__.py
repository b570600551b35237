"""The algorithm `reverb`: triples whose relation is a phrase of the text (Fader et al. 2011)."""
