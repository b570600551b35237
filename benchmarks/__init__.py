"""Quality and speed, measured beside peers."""
