"""A collection's version of terms and its searched fields, and a document's sections."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    # With a constant default, neither database rewrites the table.
    op.add_column("collections", sa.Column("terms", sa.Integer, nullable=False, server_default="1"))
    op.add_column("collections", sa.Column("fields", sa.JSON, nullable=False, server_default="{}"))
    op.add_column("documents", sa.Column("sections", sa.Text, nullable=False, server_default="[]"))
