"""The `syntagma` command."""
