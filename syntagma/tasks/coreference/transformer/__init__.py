"""The algorithm `transformer`: links head words, and finds the span around each."""
