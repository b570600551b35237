"""Which mentions in a text refer to the same thing."""
