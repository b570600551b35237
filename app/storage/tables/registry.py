"""Tables of models, aliases, datasets and jobs."""

from sqlalchemy import (
    JSON,
    BigInteger,
    Column,
    Float,
    ForeignKey,
    Index,
    Integer,
    Table,
    Text,
    UniqueConstraint,
)

from app.storage.tables.base import Serial, Timestamp, metadata, now

# A row outlives its model's deletion, so that a version number is never reused.
models = Table(
    "models",
    metadata,
    Column("name", Text, primary_key=True),
    Column("last_version", Integer, nullable=False),
)

versions = Table(
    "versions",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("name", ForeignKey("models.name"), nullable=False),
    Column("version", Integer, nullable=False),
    Column("task", Text, nullable=False),
    Column("algorithm", Text, nullable=False),
    Column("params", JSON, nullable=False),
    Column("dependencies", JSON, nullable=False),
    Column("data_digests", JSON, nullable=False),
    Column("metrics", JSON, nullable=False),
    Column("warnings", JSON, nullable=False),
    Column("description", Text),
    Column("license", Text),
    Column("card", Text),
    Column("origin", Text, nullable=False),
    Column("artifact_digest", Text, nullable=False),
    Column("artifact_bytes", BigInteger, nullable=False),
    Column("fingerprints_digest", Text),
    Column("format_version", Integer, nullable=False),
    Column("created_at", Timestamp, nullable=False, default=now),
    Column("created_by", Text),
    UniqueConstraint("name", "version"),
    sqlite_autoincrement=True,
)

aliases = Table(
    "aliases",
    metadata,
    Column("name", Text, primary_key=True),
    Column("alias", Text, primary_key=True),
    Column("version_id", ForeignKey("versions.id"), nullable=False),
)

alias_moves = Table(
    "alias_moves",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("name", Text, nullable=False),
    Column("alias", Text, nullable=False),
    Column("action", Text, nullable=False),
    Column("version", Integer),
    Column("previous_version", Integer),
    Column("evaluation", Text),
    Column("created_at", Timestamp, nullable=False, default=now),
    Column("created_by", Text),
    Index(None, "name", "alias"),
)

# Which bundled models were ever registered, so that one a user deleted stays deleted.
bundled_releases = Table(
    "bundled_releases",
    metadata,
    Column("name", Text, primary_key=True),
    Column("digest", Text, primary_key=True),
    Column("version", Integer, nullable=False),
)

datasets = Table(
    "datasets",
    metadata,
    Column("position", Serial, primary_key=True),
    Column("id", Text, nullable=False, unique=True),
    Column("name", Text, nullable=False),
    Column("kind", Text, nullable=False),
    Column("rows", BigInteger, nullable=False),
    Column("digest", Text, nullable=False),
    Column("read_as", JSON, nullable=False),
    Column("labels", JSON, nullable=False),
    Column("preview", JSON, nullable=False),
    Column("warnings", JSON, nullable=False),
    Column("created_at", Timestamp, nullable=False, default=now),
    Column("created_by", Text),
)

jobs = Table(
    "jobs",
    metadata,
    Column("position", Serial, primary_key=True),
    Column("id", Text, nullable=False, unique=True),
    Column("kind", Text, nullable=False),
    Column("subject", Text, nullable=False),
    Column("parent", Text, index=True),
    Column("request", JSON, nullable=False),
    Column("status", Text, nullable=False, index=True),
    Column("progress", Float, nullable=False, default=0.0),
    Column("step", Text),
    Column("result", JSON(none_as_null=True)),
    Column("error", JSON(none_as_null=True)),
    Column("attempt", Integer, nullable=False, default=0),
    Column("heartbeat_at", Timestamp),
    Column("created_at", Timestamp, nullable=False, default=now),
    Column("started_at", Timestamp),
    Column("finished_at", Timestamp),
    Column("created_by", Text),
)

holds = Table(
    "holds",
    metadata,
    Column("kind", Text, primary_key=True),
    Column("target", Text, primary_key=True),
    Column("holder_kind", Text, primary_key=True),
    Column("holder", Text, primary_key=True),
    Index(None, "holder_kind", "holder"),
)
