"""The intent and the slots of an utterance."""
