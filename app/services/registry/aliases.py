"""Promotion and rollback."""

from sqlalchemy import Connection

from app.services.backend import Backend
from app.services.data.contamination import contamination_of
from app.services.jobs.queue import existing_job
from app.services.support.loader import outlast_leases
from app.services.support.names import check_name, resolve
from app.storage.aliases import AliasAction, AliasMove, move_alias, moves_of, page_moves
from app.storage.jobs import JobStatus, find_job
from app.storage.paging import Paged, Paging
from app.storage.versions import Version, find_version
from syntagma.core.errors import ConflictError, InvalidInputError, NotFoundError


def set_alias(
    backend: Backend,
    name: str,
    alias: str,
    version: int,
    *,
    expected_version: int | None = None,
    require_evaluation: str | None = None,
) -> AliasMove:
    check_name(alias, "alias")
    if alias.isdigit():
        raise InvalidInputError(
            f"alias: {alias} would read as a version number. Put a letter in it.",
            code="invalid_name",
        )
    # Before the lock, because it may read whole datasets.
    contamination = _contamination(backend, require_evaluation, f"{name}@{version}")
    with backend.database.write_registry() as connection:
        target = resolve(connection, f"{name}@{version}")
        current = find_version(connection, name, alias)
        _check_expected(name, alias, current, expected_version)
        if require_evaluation is not None:
            _check_beats(connection, require_evaluation, target, current, contamination)
        move = move_alias(
            connection, name, alias, target, AliasAction.SET, backend.actor, require_evaluation
        )
    outlast_leases()
    return move


def delete_alias(backend: Backend, name: str, alias: str) -> None:
    with backend.database.write_registry() as connection:
        if find_version(connection, name, alias) is None:
            raise _unknown_alias(name, alias)
        move_alias(connection, name, alias, None, AliasAction.DELETE, backend.actor)
    outlast_leases()


def roll_back(
    backend: Backend, name: str, alias: str, *, expected_version: int | None = None
) -> AliasMove:
    """Undo the latest move that is not undone yet. Each call goes one step further back."""
    with backend.database.write_registry() as connection:
        moves = moves_of(connection, name, alias)
        if not moves:
            raise _unknown_alias(name, alias)
        _check_expected(name, alias, find_version(connection, name, alias), expected_version)
        earlier = _position_before(moves)
        target = find_version(connection, name, earlier) if earlier else None
        if target is None:
            cause = f"version {earlier} was deleted" if earlier else "it has no earlier version"
            raise ConflictError(
                f"{name}@{alias} cannot be rolled back: {cause}. Set the alias instead.",
                code="nothing_to_roll_back",
            )
        move = move_alias(connection, name, alias, target, AliasAction.ROLLBACK, backend.actor)
    outlast_leases()
    return move


def alias_history(backend: Backend, name: str, alias: str, paging: Paging) -> Paged[AliasMove]:
    with backend.database.read() as connection:
        page = page_moves(connection, name, alias, paging)
    if not page.items and not paging.cursor:
        raise _unknown_alias(name, alias)
    return page


def _position_before(moves: list[AliasMove]) -> int | None:
    positions: list[int | None] = [None]
    for move in moves:
        if move.action == AliasAction.ROLLBACK:
            positions.pop()
        elif move.version != positions[-1]:
            positions.append(move.version)
    return positions[-2]


def _check_expected(name: str, alias: str, current: Version | None, expected: int | None) -> None:
    if expected not in (None, current.version if current else 0):
        state = f"points to version {current.version}" if current else "does not exist"
        raise ConflictError(
            f"expected_version: {name}@{alias} {state}, but {expected} was expected. "
            "Read the alias again before moving it.",
            code="alias_moved",
        )


def _contamination(backend: Backend, evaluation_id: str | None, model: str) -> str | None:
    if evaluation_id is None:
        return None
    with backend.database.read() as connection:
        job = find_job(connection, evaluation_id)
    if job is None or not job.is_finished:
        return "had not finished"  # it may have by the time that the lock is taken
    result = job.result or {}
    is_evidence = "comparison" in result and result["model"] == model and not result.get("folds")
    return contamination_of(backend, result) if is_evidence else None


def _check_beats(
    connection: Connection,
    evaluation_id: str,
    target: Version,
    current: Version | None,
    contamination: str | None,
) -> None:
    job = existing_job(connection, evaluation_id)
    result = job.result or {}
    comparison = result.get("comparison")
    if job.status != JobStatus.SUCCEEDED:
        fault = f"is {job.status}"
    elif comparison is None:
        fault = "compared no model with a baseline"
    elif result.get("folds"):
        fault = "is a cross-validation, which scores retrained models and not these versions"
    elif result["model"] != target.model:
        fault = f"scored {result['model']}, not {target.model}"
    elif current is None or result["baseline"] != current.model:
        now = current.model if current else "nothing"
        fault = f"has the baseline {result['baseline']}, but the alias points to {now}"
    elif contamination is not None:
        fault = contamination
    elif not comparison["significantly_better"]:
        fault = f"found no significant gain in {comparison['metric']} (p = {comparison['p_value']})"
    else:
        return
    raise ConflictError(f"require_evaluation: {job.id} {fault}.", code="promotion_refused")


def _unknown_alias(name: str, alias: str) -> NotFoundError:
    return NotFoundError(
        f"There is no alias {name}@{alias}. GET /v1/models lists each model's aliases.",
        code="alias_not_found",
    )
