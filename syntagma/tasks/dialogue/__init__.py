"""The next turn of a dialogue whose state the caller keeps."""
