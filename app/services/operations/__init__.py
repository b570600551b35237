"""Runs the library's operations with the registry's models."""
