"""Keeps the imports of earlier releases working."""
