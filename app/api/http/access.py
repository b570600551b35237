"""Who may call: keys with scopes and rate limits, or this machine alone while there are none."""

import asyncio
import ipaddress
import math
import time
from collections.abc import Collection, Iterable
from functools import lru_cache
from urllib.parse import urlsplit

from fastapi import Request

from app.services.admin.keys import Scope, key_digest, list_keys
from app.services.backend import Backend
from app.services.support.loader import LEASE_SECONDS
from app.settings import ANY_ORIGIN
from app.storage.keys import ApiKey
from syntagma.core.errors import ForbiddenError, RateLimitedError, UnauthorizedError

_PROXY_HEADERS = frozenset(
    (b"forwarded", b"via", b"x-real-ip", b"x-client-ip", b"true-client-ip", b"cf-connecting-ip")
)
_PROXY_HEADER_FAMILY = b"x-forwarded"
_MAKE_A_KEY = "Make one with `syntagma keys create NAME`, and send it as Authorization: Bearer KEY."


class Gate:
    """Lives on the event loop, so its state needs no locks."""

    def __init__(self, backend: Backend) -> None:
        self._backend = backend
        # `*` would let any page that the user visits delete a keyless server's models.
        self._trusted_origins = backend.settings.allowed_origins() - {ANY_ORIGIN}
        self._keys: dict[str, ApiKey] = {}
        self._keys_expire = 0.0
        self._refresh: asyncio.Task[None] | None = None
        self._buckets: dict[str, tuple[float, float]] = {}

    async def admit(self, request: Request, scopes: Collection[Scope]) -> str | None:
        """Let in a caller with any one of `scopes`, and return the name of its key."""
        if self._backend.settings.auth_disabled:
            return None
        keys = await self._current_keys()
        # Revoked keys count here, so that revoking the last one never opens a server.
        if not keys:
            _check_is_local(request, self._trusted_origins)
            return None
        scheme, _, secret = request.headers.get("authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            raise UnauthorizedError(f"This server needs an API key. {_MAKE_A_KEY}")
        key = keys.get(key_digest(secret.strip()))
        if key is None or key.revoked_at is not None:
            raise UnauthorizedError("The API key is unknown or was revoked.", code="invalid_key")
        if not any(scope in key.scopes for scope in scopes):
            raise ForbiddenError(
                f"This needs the scope {' or '.join(scopes)}; "
                f"the key {key.name} has {', '.join(key.scopes)}.",
                code="missing_scope",
            )
        self._spend(key)
        return key.name

    async def _current_keys(self) -> dict[str, ApiKey]:
        """Keys are leased as model references are. All who find the lease over share one query."""
        arrived = time.monotonic()
        while self._keys_expire <= arrived:
            if self._refresh is None or self._refresh.done():
                self._refresh = asyncio.create_task(self._read_keys())
            await asyncio.shield(self._refresh)
        return self._keys

    async def _read_keys(self) -> None:
        asked_at = time.monotonic()
        keys = await asyncio.to_thread(list_keys, self._backend)
        self._keys = {key.digest: key for key in keys}
        self._keys_expire = asked_at + LEASE_SECONDS

    def _spend(self, key: ApiKey) -> None:
        """A token bucket that holds one second's requests."""
        rate = key.requests_per_second or self._backend.settings.key_requests_per_second
        if rate is None:
            return
        now = time.monotonic()
        capacity = max(rate, 1)
        tokens, counted_at = self._buckets.get(key.name, (capacity, now))
        tokens = min(capacity, tokens + (now - counted_at) * rate)
        if tokens < 1:
            raise RateLimitedError(
                f"The key {key.name} may make {rate:g} requests a second. Send texts in batches.",
                retry_after=math.ceil((1 - tokens) / rate),
            )
        self._buckets[key.name] = (tokens - 1, now)


def _check_is_local(request: Request, trusted_origins: Collection[str] = ()) -> None:
    """Being on this machine is not enough: so is a browser that shows a stranger's page."""
    # One pass over the headers: Starlette's look-ups each scan them all.
    headers = {name: value.decode("latin-1") for name, value in request.scope["headers"]}
    client, server = request.scope["client"], request.scope["server"]
    if sign := _sign_of_proxy(request.scope.get("http_version"), headers):
        raise UnauthorizedError(
            "This server has no API key, so it answers only its own machine, and a request "
            f"with {sign} may have come through a proxy. {_MAKE_A_KEY}"
        )
    if client and _is_remote(client[0]):
        raise UnauthorizedError(
            f"This server has no API key, so it answers only its own machine. {_MAKE_A_KEY}"
        )
    host = headers.get(b"host", "localhost")
    if not _names_this_machine(host, server[0] if server else None):  # DNS rebinding
        raise ForbiddenError(
            f"Without an API key, this server is reached only as localhost. {_MAKE_A_KEY}",
            code="foreign_host",
        )
    origin = headers.get(b"origin")
    if origin in trusted_origins:
        return
    if (origin and origin.partition("://")[2] != host) or headers.get(b"sec-fetch-site") in (
        "cross-site",
        "same-site",
    ):
        raise ForbiddenError(
            "A web page from another origin may not call this server. Without an API key, its "
            "origin must be named in SYNTAGMA_CORS_ORIGINS, where * is not enough.",
            code="foreign_origin",
        )


def _sign_of_proxy(http_version: str | None, header_names: Iterable[bytes]) -> str | None:
    # With only `proxy_pass`, nginx adds no header, but it speaks HTTP/1.0, as few clients do.
    if http_version in ("0.9", "1.0"):
        return f"HTTP/{http_version}"
    for name in header_names:
        if name in _PROXY_HEADERS or name.startswith(_PROXY_HEADER_FAMILY):
            return f"the header {name.decode('latin-1')[:60]}"
    return None


def _is_remote(peer: str) -> bool:
    if peer == "127.0.0.1":  # the usual case, and parsing an address is slow
        return False
    try:
        address = ipaddress.ip_address(peer)
    except ValueError:
        return False  # no network was involved: a Unix socket, or a call in process
    return not (getattr(address, "ipv4_mapped", None) or address).is_loopback


@lru_cache(maxsize=16)
def _names_this_machine(host: str, bound_to: str | None) -> bool:
    try:
        name = urlsplit(f"//{host}").hostname
    except ValueError:
        return False
    return name is not None and name in ("localhost", "127.0.0.1", "::1", "0.0.0.0", bound_to)
