"""What can be asked of a model. HTTP routes and the command line run the same operations."""
