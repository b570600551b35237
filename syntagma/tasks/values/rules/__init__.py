"""The rule language, and the chart parser that applies it."""
