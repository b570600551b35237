"""Users' own patterns and word lists, matched in linear time."""
