"""Labelling projects, with their answers, leases and learning curves."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

SERIAL = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def _belongs_to_project(table: str) -> tuple[sa.Column[str], sa.ForeignKeyConstraint]:
    return sa.Column("project", sa.Text, nullable=False), sa.ForeignKeyConstraint(
        ["project"], ["labelling_projects.id"], name=f"fk_{table}_project", ondelete="CASCADE"
    )


def upgrade() -> None:
    op.create_table(
        "labelling_projects",
        sa.Column("position", SERIAL, nullable=False),
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("name", sa.Text),
        sa.Column("dataset", sa.Text, nullable=False),
        sa.Column("gold_dataset", sa.Text),
        sa.Column("labels", sa.JSON, nullable=False),
        sa.Column("overlap", sa.Float, nullable=False),
        sa.Column("lease_seconds", sa.Integer, nullable=False),
        sa.Column("seed", sa.Integer, nullable=False),
        sa.Column("rows", sa.Integer, nullable=False),
        sa.Column("pool_digest", sa.Text, nullable=False),
        sa.Column("warnings", sa.JSON, nullable=False),
        sa.Column("revision", sa.Integer, nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("created_by", sa.Text),
        sa.PrimaryKeyConstraint("position", name="pk_labelling_projects"),
        sa.UniqueConstraint("id", name="uq_labelling_projects_id"),
    )
    op.create_table(
        "labelling_answers",
        sa.Column("position", SERIAL, nullable=False),
        *_belongs_to_project("labelling_answers"),
        sa.Column("annotator", sa.Text, nullable=False),
        sa.Column("document", sa.Integer),
        sa.Column("feature", sa.Text),
        sa.Column("label", sa.Text),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.PrimaryKeyConstraint("position", name="pk_labelling_answers"),
        sa.UniqueConstraint(
            "project",
            "annotator",
            "document",
            name="uq_labelling_answers_project_annotator_document",
        ),
        sa.UniqueConstraint(
            "project", "annotator", "feature", name="uq_labelling_answers_project_annotator_feature"
        ),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "labelling_leases",
        *_belongs_to_project("labelling_leases"),
        sa.Column("annotator", sa.Text, nullable=False),
        sa.Column("document", sa.Integer, nullable=False),
        sa.Column("expires_at", sa.DateTime(timezone=True), nullable=False),
        sa.PrimaryKeyConstraint("project", "annotator", "document", name="pk_labelling_leases"),
    )
    op.create_table(
        "labelling_curve",
        *_belongs_to_project("labelling_curve"),
        sa.Column("revision", sa.Integer, nullable=False),
        sa.Column("documents", sa.Integer, nullable=False),
        sa.Column("features", sa.Integer, nullable=False),
        sa.Column("accuracy", sa.Float),
        sa.Column("macro_f1", sa.Float),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.PrimaryKeyConstraint("project", "revision", name="pk_labelling_curve"),
    )
