"""Queues CPU work, watches over it, and holds its replies."""
