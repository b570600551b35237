"""Starting, checking, backing up and guarding an installation."""
