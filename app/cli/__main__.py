"""`python -m app.cli` is the `syntagma` command."""

from app.cli.main import main

main()
