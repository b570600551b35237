"""Tables of collections and their documents."""

from sqlalchemy import (
    JSON,
    BigInteger,
    Column,
    ForeignKey,
    Integer,
    LargeBinary,
    Table,
    Text,
    UniqueConstraint,
)

from app.storage.tables.base import Serial, Timestamp, metadata, now

# A row without a name is being filled by its job, or else is waiting to be purged.
collections = Table(
    "collections",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("key", Text, nullable=False),
    Column("name", Text, unique=True),
    Column("job", Text),
    Column("model", Text, nullable=False),
    Column("language", Text, nullable=False),
    Column("sequence", BigInteger, nullable=False, default=0),
    Column("documents", BigInteger, nullable=False, default=0),
    Column("created_at", Timestamp, nullable=False, default=now),
    Column("created_by", Text),
    Column("terms", Integer, nullable=False, server_default="1"),
    Column("fields", JSON, nullable=False, server_default="{}"),
    sqlite_autoincrement=True,
)

# A deleted document keeps its row, emptied, so that every index learns of the deletion.
documents = Table(
    "documents",
    metadata,
    Column("collection_id", ForeignKey("collections.id"), primary_key=True),
    Column("id", Text().with_variant(Text(collation="C"), "postgresql"), primary_key=True),
    Column("sequence", BigInteger, nullable=False),
    Column("origin", BigInteger, nullable=False),
    Column("text", Text),
    Column("metadata", Text, nullable=False),  # JSON, as text: both databases keep it as written
    Column("bounds", LargeBinary, nullable=False),
    Column("vectors", LargeBinary, nullable=False),
    Column("sections", Text, nullable=False, server_default="[]"),  # JSON
    UniqueConstraint("collection_id", "sequence"),
)
