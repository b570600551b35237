"""How the broker is reached, and which of its refusals will not pass by themselves."""

import os
import re
import ssl
from urllib.parse import parse_qsl, urlencode

from app.storage.disk_faults import causes
from syntagma.core.errors import InvalidInputError, StorageFaultError

_CERTIFICATE_CHECKS = ("required", "optional", "none")
_REFUSALS = {
    r"WRONGPASS|NOAUTH|invalid (username-)?password|Authentication required|without any password"
    r"|client already authenticated": (
        "broker_authentication_failed",
        "Authentication with the broker failed: the user or password is wrong or missing. "
        "Correct SYNTAGMA_BROKER_URL.",
    ),
    r"NOPERM|has no permissions|No permissions to": (
        "broker_permission_denied",
        "The broker denied permission. Allow its user every command on Syntagma's keys.",
    ),
    r"read only replica": (
        "broker_read_only",
        "The broker is a read-only replica. Point SYNTAGMA_BROKER_URL at the primary server.",
    ),
    r"MISCONF|used memory > 'maxmemory'": (
        "broker_full",
        "The broker takes no messages, because its memory is full or it cannot save to its disk.",
    ),
    r"DB index is out of range": (
        "broker_database_missing",
        "The broker has no database of that number. Correct SYNTAGMA_BROKER_URL.",
    ),
}


def verified_url(url: str) -> str:
    """Celery checks no certificate unless told to, so say so wherever the URL is silent."""
    return ";".join(map(_verified, url.split(";")))  # Celery takes a list, for failover


def broker_fault(error: BaseException) -> StorageFaultError | None:
    for cause in causes(error):
        if isinstance(cause, ssl.SSLCertVerificationError):
            return StorageFaultError(
                f"The broker's certificate was refused: {cause.verify_message.rstrip('.')}. "
                "To trust a private authority, add ?ssl_ca_certs=FILE to SYNTAGMA_BROKER_URL.",
                code="broker_certificate_refused",
            )
        for wording, (code, detail) in _REFUSALS.items():
            if re.search(wording, str(cause)):
                return StorageFaultError(detail, code=code)
    return None


def _verified(url: str) -> str:
    if not url.lower().startswith("rediss://"):
        return url
    address, _, query = url.partition("?")
    options = dict(parse_qsl(query))
    check = options.get("ssl_cert_reqs", "required").lower().removeprefix("cert_")
    if check not in _CERTIFICATE_CHECKS:  # Celery would take a slip for "none"
        raise InvalidInputError(
            "SYNTAGMA_BROKER_URL: ssl_cert_reqs must be required, optional or none."
        )
    options["ssl_cert_reqs"] = check
    options.setdefault("ssl_check_hostname", "false" if check == "none" else "true")
    for name in ("ssl_ca_certs", "ssl_certfile", "ssl_keyfile"):
        _check_readable(name, options.get(name))
    return f"{address}?{urlencode(options)}"


def _check_readable(option: str, path: str | None) -> None:
    """The client would report it as a failure to connect, and try for ever."""
    if path is not None and not os.access(path, os.R_OK):
        raise InvalidInputError(f"SYNTAGMA_BROKER_URL: the file of {option} cannot be read.")
