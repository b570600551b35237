"""Bytes, encodings and archives."""
