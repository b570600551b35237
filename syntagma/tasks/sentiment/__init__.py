"""Sentiment: a classifier built for opinions in any kind of text."""
