"""Tells an outage of the shared artifact store from a fault that waiting will not cure."""

from collections.abc import Iterator
from contextlib import contextmanager

from app.storage.disk_faults import disk_fault
from syntagma.core.errors import StorageFaultError, SyntagmaError, UnavailableError

_NO_CREDENTIALS = {"NoCredentialsError", "PartialCredentialsError", "ProfileNotFound"}
_BAD_CREDENTIALS = {"ExpiredToken", "InvalidToken", "TokenRefreshRequired"}  # sent with a 400
_BAD_SETTINGS = {"ParamValidationError", "InvalidRegionError", "SSLError"}
_WORTH_RETRYING = {"RequestTimeout", "OperationAborted", "IncompleteBody", "BadDigest"}


@contextmanager
def remote_errors_named(bucket: str) -> Iterator[None]:
    """A missing file stays a FileNotFoundError."""
    try:
        yield
    except SyntagmaError:
        raise
    except Exception as error:  # each fsspec backend has exceptions of its own
        if permanent := _permanent_fault(error, bucket) or disk_fault(error):
            raise permanent from error
        if isinstance(error, FileNotFoundError):
            raise
        raise UnavailableError(
            f"The artifact store is not answering ({type(error).__name__}). Try again shortly.",
            code="storage_unavailable",
        ) from error


def _permanent_fault(error: Exception, bucket: str) -> StorageFaultError | None:
    status, code = _s3_reply(error)
    kind = type(error).__name__
    if code == "NoSuchBucket":
        return StorageFaultError(
            f"The bucket {bucket} does not exist. Create it, or correct SYNTAGMA_ARTIFACT_URL.",
            code="bucket_not_found",
        )
    if kind in _NO_CREDENTIALS:
        return StorageFaultError(
            f"No credentials were found for the bucket {bucket} ({kind}). "
            "Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY.",
            code="storage_access_denied",
        )
    if status in (401, 403) or code in _BAD_CREDENTIALS:
        return StorageFaultError(
            f"The artifact store refused the credentials ({code}). Check AWS_ACCESS_KEY_ID and "
            f"AWS_SECRET_ACCESS_KEY, and that they may list, read, write and delete in {bucket}.",
            code="storage_access_denied",
        )
    if isinstance(error, PermissionError):
        return StorageFaultError(
            f"Access to {error.filename or 'the artifact store'} was denied. "
            "Let the server's user read and write it.",
            code="storage_access_denied",
        )
    is_refusal = 300 <= status < 500 and status not in (404, 408, 429)
    if (is_refusal and code not in _WORTH_RETRYING) or kind in _BAD_SETTINGS:
        return StorageFaultError(
            f"The bucket {bucket} cannot be used ({code or kind}). "
            "Check SYNTAGMA_ARTIFACT_URL, and the AWS region, endpoint and credentials.",
            code="storage_misconfigured",
        )
    return None


def _s3_reply(error: BaseException | None) -> tuple[int, str]:
    """The HTTP status and S3's code. s3fs hides them behind the built-in exceptions."""
    while error is not None:
        reply = getattr(error, "response", None)
        if isinstance(reply, dict) and "Error" in reply:
            status = reply.get("ResponseMetadata", {}).get("HTTPStatusCode", 0)
            return status, str(reply["Error"].get("Code", status))
        error = error.__cause__
    return 0, ""
