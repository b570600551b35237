"""Tells the Postgres errors that an operator must mend from those that pass by themselves."""

import re
from dataclasses import dataclass

from app.storage.disk_faults import disk_full
from syntagma.core.errors import StorageFaultError


@dataclass(frozen=True)
class _Fault:
    code: str
    detail: str  # ours, because the server's message may quote a user's text
    states: tuple[str, ...] = ()
    # libpq gives no SQLSTATE for a failure to connect, and PgBouncer has one for all its errors.
    wording: str | None = None


_DISK_FULL = "53100"
_POOLER_ERROR = "08P01"
_CHECK_URL = "SYNTAGMA_DATABASE_URL"
_FAULTS = (
    _Fault(
        "database_missing",
        f"The database {{name}}does not exist. Create it, or correct {_CHECK_URL}.",
        ("3D000",),
        r'database "(?P<name>[^"]*)" does not exist|no such database',
    ),
    _Fault(
        "database_role_missing",
        f"The database role {{name}}does not exist. Create it, or correct {_CHECK_URL}.",
        wording=r'role "(?P<name>[^"]*)" does not exist|no such user',
    ),
    _Fault(
        "database_authentication_failed",
        "Authentication with the database failed: the password is wrong or missing, or the role "
        f"does not exist. Correct {_CHECK_URL}.",
        ("28P01",),
        r"authentication failed|no password supplied|wrong password type",
    ),
    _Fault(
        "database_permission_denied",
        "The database denied permission. Its role must be allowed to log in (see pg_hba.conf), to "
        "connect, to create tables in its schema, and to read and write them.",
        ("42501", "28000"),
        r"permission denied for|not permitted to log in|pg_hba\.conf|login rejected",
    ),
    _Fault(
        "database_read_only",
        f"The database is read-only. Allow writing, or point {_CHECK_URL} at the primary server.",
        ("25006",),
    ),
    _Fault(
        "database_schema_missing",
        "The database lacks Syntagma's schema or one of its tables. Check the role's search_path "
        "and its permission to use the schema, or restore a backup.",
        ("42P01", "3F000"),
    ),
    _Fault("database_damaged", "The database is damaged. Restore a backup.", ("XX001", "XX002")),
    _Fault(
        "database_limit",
        "A value or a statement is larger than Postgres allows. Send less.",
        ("54000", "54001", "54011", "54023"),
    ),
    _Fault(
        "database_tls_failed",
        "The database offers no TLS, or its certificate cannot be verified. "
        f"Check sslmode and sslrootcert in {_CHECK_URL}.",
        wording=r"certificate|does not support SSL|SSL required",
    ),
    _Fault(
        "database_option_refused",
        f"The connection option {{name}}in {_CHECK_URL} was refused. Correct or remove it. "
        "Behind PgBouncer, give settings with ALTER ROLE ... SET.",
        wording=r"(?:unsupported startup parameter(?: in options)?:|invalid connection option"
        r"|unrecognized configuration parameter|invalid value for parameter|bad value for"
        r'|invalid(?= \w+ value:)) "?(?P<name>[\w.]+)',
    ),
)


def postgres_fault(error: BaseException) -> StorageFaultError | None:
    """The driver's error by name, if it will last until someone acts."""
    state = getattr(error, "sqlstate", None)
    message = str(error) if state in (None, _POOLER_ERROR) else ""
    if state == _DISK_FULL or "No space left on device" in message:
        return disk_full("The database server's disk")
    for fault in _FAULTS:
        found = re.search(fault.wording, message) if fault.wording else None
        if found or state in fault.states:
            name = found.groupdict().get("name") if found else None
            detail = fault.detail.format(name=f'"{name}" ' if name else "")
            return StorageFaultError(detail, code=fault.code)
    return None
