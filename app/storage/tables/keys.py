"""The table of API keys."""

from sqlalchemy import JSON, Column, Float, Table, Text

from app.storage.tables.base import Timestamp, metadata, now

api_keys = Table(
    "api_keys",
    metadata,
    Column("name", Text, primary_key=True),
    Column("digest", Text, nullable=False, unique=True),
    Column("scopes", JSON, nullable=False),
    Column("requests_per_second", Float),
    Column("created_at", Timestamp, nullable=False, default=now),
    Column("revoked_at", Timestamp),
)
