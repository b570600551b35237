"""What the backend itself is built from."""
