"""Frame-based dialogue (Bobrow et al. 1977): forms that a conversation fills."""
