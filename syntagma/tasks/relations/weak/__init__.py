"""Algorithms that learn relations from known pairs and plain text, with no labelled rows."""
