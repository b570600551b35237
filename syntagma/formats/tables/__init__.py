"""Rows from CSV, spreadsheets and JSON."""
