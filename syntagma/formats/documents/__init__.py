"""Files that are each one document: HTML, Markdown, PDF, Word and plain text."""
