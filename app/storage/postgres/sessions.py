"""What the server says about our connections, asked over another one."""

from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple, Self

from app.storage.postgres.connection import Activity, WatchedConnection

_SESSIONS = """
    SELECT pid, backend_start, application_name, state,
        state = 'active' AND wait_event_type IS DISTINCT FROM 'Client'
            OR state_change > clock_timestamp() - interval '1 second'
    FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()
"""
_OWN_PROCESS = "SELECT pid, backend_start FROM pg_stat_get_activity(pg_backend_pid())"


class Session(NamedTuple):
    """A row of pg_stat_activity."""

    pid: int
    started: datetime | None
    name: str | None
    state: str | None
    is_working: bool | None


@dataclass(frozen=True)
class Identity:
    """Finds a connection's session: by its server process, or behind a pooler by its name."""

    process: tuple[int, datetime] | None = None  # with its start, since a pid can be used again
    name: str | None = None

    @classmethod
    def of_process(cls, connection: WatchedConnection) -> Self | None:
        """None behind a pooler, which announces a pid of its own invention."""
        ((pid, started),) = connection.execute(_OWN_PROCESS).fetchall()
        return cls(process=(pid, started)) if pid == connection.info.backend_pid else None

    def owns(self, session: Session) -> bool:
        if self.name is not None:
            return (session.name or "").startswith(self.name)  # PgBouncer may add our address
        return (session.pid, session.started) == self.process

    def activity(self, sessions: list[Session]) -> Activity:
        own = [session for session in sessions if self.owns(session)]
        if any(session.state in (None, "disabled") for session in own):
            return Activity.UNKNOWN  # this role may not see it, or track_activities is off
        if any(session.is_working for session in own):
            return Activity.WORKING
        return Activity.SILENT


def list_sessions(connection: WatchedConnection) -> list[Session]:
    return [Session(*row) for row in connection.execute(_SESSIONS)]


def end_transactions(connection: WatchedConnection, abandoned: list[Identity]) -> None:
    """The server has not heard that we hung up on these, so it would keep their locks."""
    for session in list_sessions(connection):
        if session.state != "idle" and any(identity.owns(session) for identity in abandoned):
            connection.execute("SELECT pg_terminate_backend(%s)", [session.pid])
