"""A network that scores spans, decoded by CKY."""
