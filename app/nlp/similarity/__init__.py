"""Text encoders and search indexes."""
