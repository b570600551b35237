"""Tables of labelling projects."""

from sqlalchemy import JSON, Column, Float, ForeignKey, Integer, Table, Text, UniqueConstraint

from app.storage.tables.base import Serial, Timestamp, metadata


def _project(*, primary_key: bool) -> Column[str]:
    key = ForeignKey("labelling_projects.id", ondelete="CASCADE")
    return Column("project", Text, key, primary_key=primary_key, nullable=False)


projects = Table(
    "labelling_projects",
    metadata,
    Column("position", Serial, primary_key=True),
    Column("id", Text, nullable=False, unique=True),
    Column("name", Text),
    Column("dataset", Text, nullable=False),
    Column("gold_dataset", Text),
    Column("labels", JSON, nullable=False),
    Column("overlap", Float, nullable=False),
    Column("lease_seconds", Integer, nullable=False),
    Column("seed", Integer, nullable=False),
    Column("rows", Integer, nullable=False),
    Column("pool_digest", Text, nullable=False),
    Column("warnings", JSON, nullable=False),
    Column("revision", Integer, nullable=False),
    Column("created_at", Timestamp, nullable=False),
    Column("created_by", Text),
)

# Each is about a document or else a feature. One without a label is a pass.
answers = Table(
    "labelling_answers",
    metadata,
    Column("position", Serial, primary_key=True),
    _project(primary_key=False),
    Column("annotator", Text, nullable=False),
    Column("document", Integer),
    Column("feature", Text),
    Column("label", Text),
    Column("created_at", Timestamp, nullable=False),
    UniqueConstraint("project", "annotator", "document"),
    UniqueConstraint("project", "annotator", "feature"),
    sqlite_autoincrement=True,
)

leases = Table(
    "labelling_leases",
    metadata,
    _project(primary_key=True),
    Column("annotator", Text, primary_key=True),
    Column("document", Integer, primary_key=True),
    Column("expires_at", Timestamp, nullable=False),
)

curve = Table(
    "labelling_curve",
    metadata,
    _project(primary_key=True),
    Column("revision", Integer, primary_key=True),
    Column("documents", Integer, nullable=False),
    Column("features", Integer, nullable=False),
    Column("accuracy", Float),
    Column("macro_f1", Float),
    Column("created_at", Timestamp, nullable=False),
)
