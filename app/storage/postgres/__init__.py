"""Connections to Postgres. Only this package needs its driver, which is an extra."""
