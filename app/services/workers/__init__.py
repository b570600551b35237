"""The threads and processes that carry out jobs."""
