"""Errors that a caller can act on. Each has a stable code, and a message that names the fix."""

from errno import ENOSPC
from typing import ClassVar


class SyntagmaError(Exception):
    status: ClassVar[int] = 500
    code = "internal_error"
    retry_after: int | None = None  # seconds

    def __init__(self, detail: str, *, code: str | None = None) -> None:
        super().__init__(detail)
        self.detail = detail
        if code is not None:
            self.code = code


class UnauthorizedError(SyntagmaError):
    status = 401
    code = "key_required"


class ForbiddenError(SyntagmaError):
    status = 403
    code = "forbidden"


class NotFoundError(SyntagmaError):
    status = 404
    code = "not_found"


class ConflictError(SyntagmaError):
    status = 409
    code = "conflict"


class TooLargeError(SyntagmaError):
    status = 413
    code = "too_large"


class InvalidInputError(SyntagmaError):
    status = 422
    code = "invalid_input"


class InvalidArtifactError(InvalidInputError):
    """A model's arrays or configuration are not what its algorithm needs."""

    code = "invalid_artifact"


class RateLimitedError(SyntagmaError):
    status = 429
    code = "rate_limited"

    def __init__(self, detail: str, *, retry_after: int) -> None:
        super().__init__(detail)
        self.retry_after = retry_after


class UnavailableError(SyntagmaError):
    status = 503
    code = "unavailable"
    retry_after = 1


class StorageFaultError(SyntagmaError):
    """A disk, database, store or broker refuses until an operator acts. Retrying does not help."""

    code = "storage_fault"


class DiskFullError(StorageFaultError):
    status = 507
    code = "disk_full"

    def __init__(self, detail: str, *, errno: int = ENOSPC) -> None:
        super().__init__(detail)
        self.errno = errno
