"""A task package that brings its own kind of dataset."""
