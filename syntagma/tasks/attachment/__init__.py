"""Whether a prepositional phrase attaches to the verb or to its object."""
