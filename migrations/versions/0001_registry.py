"""Models, aliases, datasets, jobs and keys."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

SERIAL = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
TIMESTAMP = sa.DateTime(timezone=True)


def required(column_type: sa.types.TypeEngine | type, *names: str) -> list[sa.Column]:
    return [sa.Column(name, column_type, nullable=False) for name in names]


def optional(column_type: sa.types.TypeEngine | type, *names: str) -> list[sa.Column]:
    return [sa.Column(name, column_type) for name in names]


def creation() -> list[sa.Column]:
    return [*required(TIMESTAMP, "created_at"), *optional(sa.Text, "created_by")]


def upgrade() -> None:
    op.create_table(
        "models",
        *required(sa.Text, "name"),
        *required(sa.Integer, "last_version"),
        sa.PrimaryKeyConstraint("name", name="pk_models"),
    )
    op.create_table(
        "versions",
        *required(SERIAL, "id"),
        *required(sa.Text, "name", "task", "algorithm", "origin", "artifact_digest"),
        *required(sa.Integer, "version", "format_version"),
        *required(sa.BigInteger, "artifact_bytes"),
        *required(sa.JSON, "params", "dependencies", "data_digests", "metrics", "warnings"),
        *optional(sa.Text, "description", "license", "card", "fingerprints_digest"),
        *creation(),
        sa.PrimaryKeyConstraint("id", name="pk_versions"),
        sa.ForeignKeyConstraint(["name"], ["models.name"], name="fk_versions_name"),
        sa.UniqueConstraint("name", "version", name="uq_versions_name_version"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "aliases",
        *required(sa.Text, "name", "alias"),
        *required(SERIAL, "version_id"),
        sa.PrimaryKeyConstraint("name", "alias", name="pk_aliases"),
        sa.ForeignKeyConstraint(["version_id"], ["versions.id"], name="fk_aliases_version_id"),
    )
    op.create_table(
        "alias_moves",
        *required(SERIAL, "id"),
        *required(sa.Text, "name", "alias", "action"),
        *optional(sa.Integer, "version", "previous_version"),
        *optional(sa.Text, "evaluation"),
        *creation(),
        sa.PrimaryKeyConstraint("id", name="pk_alias_moves"),
    )
    op.create_index("ix_alias_moves_name_alias", "alias_moves", ["name", "alias"])
    op.create_table(
        "bundled_releases",
        *required(sa.Text, "name", "digest"),
        *required(sa.Integer, "version"),
        sa.PrimaryKeyConstraint("name", "digest", name="pk_bundled_releases"),
    )
    op.create_table(
        "datasets",
        *required(SERIAL, "position"),
        *required(sa.Text, "id", "name", "kind", "digest"),
        *required(sa.BigInteger, "rows"),
        *required(sa.JSON, "read_as", "labels", "preview", "warnings"),
        *creation(),
        sa.PrimaryKeyConstraint("position", name="pk_datasets"),
        sa.UniqueConstraint("id", name="uq_datasets_id"),
    )
    op.create_table(
        "jobs",
        *required(SERIAL, "position"),
        *required(sa.Text, "id", "kind", "subject", "status"),
        *required(sa.JSON, "request"),
        *required(sa.Float, "progress"),
        *required(sa.Integer, "attempt"),
        *optional(sa.Text, "step", "parent"),
        *optional(sa.JSON, "result", "error"),
        *optional(TIMESTAMP, "heartbeat_at", "started_at", "finished_at"),
        *creation(),
        sa.PrimaryKeyConstraint("position", name="pk_jobs"),
        sa.UniqueConstraint("id", name="uq_jobs_id"),
    )
    op.create_index("ix_jobs_status", "jobs", ["status"])
    op.create_index("ix_jobs_parent", "jobs", ["parent"])
    op.create_table(
        "holds",
        *required(sa.Text, "kind", "target", "holder_kind", "holder"),
        sa.PrimaryKeyConstraint("kind", "target", "holder_kind", "holder", name="pk_holds"),
    )
    op.create_index("ix_holds_holder_kind_holder", "holds", ["holder_kind", "holder"])
    op.create_table(
        "api_keys",
        *required(sa.Text, "name", "digest"),
        *required(sa.JSON, "scopes"),
        *optional(sa.Float, "requests_per_second"),
        *required(TIMESTAMP, "created_at"),
        *optional(TIMESTAMP, "revoked_at"),
        sa.PrimaryKeyConstraint("name", name="pk_api_keys"),
        sa.UniqueConstraint("digest", name="uq_api_keys_digest"),
    )
