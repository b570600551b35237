"""Facts that join two things in a text."""
