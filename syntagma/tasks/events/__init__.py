"""Events: the words that say what happens, the times that they are tied to, and their order."""
