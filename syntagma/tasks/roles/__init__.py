"""Who did what to whom: predicates and their semantic roles."""
