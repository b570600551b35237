"""Collections of documents, and search over them."""
