"""The algorithm `transformer`, which learns from texts with facts or from labelled pairs."""
