"""From texts to counts of their n-grams."""
