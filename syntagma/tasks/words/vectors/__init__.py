"""Word vectors: trained, imported, or taken from an encoder."""
