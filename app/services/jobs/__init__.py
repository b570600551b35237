"""The queue of jobs, and what a handler is given."""
