"""An artifact store that several machines share, such as an S3 bucket, through fsspec."""

import asyncio
import secrets
from concurrent.futures import wait
from contextlib import AbstractContextManager, suppress
from pathlib import Path
from typing import Any
from weakref import WeakSet

from app.storage.artifacts import PRIVATE_FILE, ArtifactStore, Draft, is_digest
from app.storage.remote_errors import remote_errors_named
from syntagma.core.errors import InvalidInputError

_SILENCE_SECONDS = 10.0  # after this long without an answer, the store is unavailable
_SLOWEST_BYTES_PER_SECOND = 100_000


class SharedArtifactStore(ArtifactStore):
    """The remote files are the truth. The local folder caches them, as models are memory-mapped."""

    keeps_packed_files = False  # other machines read the remote files as they are

    def __init__(self, url: str, cache: Path, cache_bytes: int) -> None:
        super().__init__(cache)
        self._cache_bytes = cache_bytes
        self._sent = WeakSet[Draft]()
        self._is_s3 = url.startswith(("s3://", "s3a://"))
        try:
            import fsspec

            options = _s3_options() if self._is_s3 else {}
            self._remote, self._prefix = fsspec.url_to_fs(url, use_listings_cache=False, **options)
        except (ImportError, ValueError) as error:
            raise InvalidInputError(
                f"SYNTAGMA_ARTIFACT_URL cannot be used: {error}. For S3, in the project's folder, "
                "run: pip install '.[cluster]'"
            ) from None
        if self._is_s3:
            self._remote.retries = 1  # botocore retries too, and the two counts would multiply

    def check(self) -> None:
        self._remote_size("probe")

    def send_ahead(self, draft: Draft) -> Draft:
        """Upload even if the store has the digest, since its copy may be damaged."""
        # Asking first also finds a silent store sooner than an upload would.
        is_stored = self.has(draft.digest)
        if draft.path.exists():
            if not (is_stored and draft in self._sent):
                self._upload(draft.path, draft)
        elif not is_stored:  # an earlier `put` moved the draft into the cache
            self._upload(self.path(draft.digest), draft)
        return draft

    def put(self, draft: Draft) -> None:
        super().put(self.send_ahead(draft))
        self._sent.discard(draft)
        self._trim_cache(keep=draft.digest)

    def has(self, digest: str) -> bool:
        return self._remote_size(digest) is not None

    def seems_whole(self, digest: str, size: int) -> bool:
        return self._remote_size(digest) == size

    def fault(self, digest: str) -> str | None:
        if not self._is_intact(digest) and (size := self._remote_size(digest)) is not None:
            with suppress(FileNotFoundError), self._arriving(digest) as partial, self._calling():
                self._remote.get_file(self._key(digest), str(partial), **self._deadline(size))
            self._trim_cache(keep=digest)
        return super().fault(digest)

    def sizes(self) -> dict[str, int]:
        self.check()  # a long listing can have no deadline of its own
        listing = []
        with suppress(FileNotFoundError), self._calling():
            listing = self._remote.ls(self._prefix, detail=True)
        sizes = {entry["name"].rpartition("/")[2]: entry["size"] for entry in listing}
        return {name: size for name, size in sizes.items() if is_digest(name)}

    def remove(self, digest: str) -> None:
        with suppress(FileNotFoundError), self._calling():
            self._remote.rm_file(self._key(digest), **self._deadline())
        super().remove(digest)

    def _remote_size(self, name: str) -> int | None:
        with suppress(FileNotFoundError), self._calling():
            entry = self._remote.info(self._key(name), **self._deadline())
            return int(entry["size"]) if entry["type"] == "file" else None
        return None

    def _upload(self, source: Path, draft: Draft) -> None:
        with self._calling():
            # Only an object store shows a file all at once; elsewhere, rename it into place.
            if self._is_s3:
                self._upload_while_answered(source, draft)
            else:
                self._upload_and_rename(source, draft.digest)
        self._sent.add(draft)

    def _upload_while_answered(self, source: Path, draft: Draft) -> None:
        """Sending to a silent store blocks without an error, so ask it for signs of life."""
        sending = self._remote._put_file(str(source), self._key(draft.digest))  # fsspec's async API
        limited = asyncio.wait_for(sending, **self._deadline(draft.size))
        upload = asyncio.run_coroutine_threadsafe(limited, self._remote.loop)
        try:
            while not wait([upload], _SILENCE_SECONDS / 2).done:
                self.check()
            upload.result()
        finally:
            upload.cancel()

    def _upload_and_rename(self, source: Path, digest: str) -> None:
        partial = self._key(f"partial-{secrets.token_hex(8)}")
        self._remote.makedirs(self._prefix, exist_ok=True)
        try:
            if "file" in self._remote.protocol:
                Path(partial).touch(PRIVATE_FILE)
            self._remote.put_file(str(source), partial)
            self._remote.mv(partial, self._key(digest))
        except OSError:
            with suppress(OSError):
                self._remote.rm_file(partial)
            raise

    def _calling(self) -> AbstractContextManager[None]:
        return remote_errors_named(self._prefix.partition("/")[0] or self._prefix)

    def _deadline(self, size: int = 0) -> dict[str, float]:
        """The limit on a whole call, retries included."""
        seconds = _SILENCE_SECONDS + size / _SLOWEST_BYTES_PER_SECOND
        return {"timeout": seconds} if self._remote.async_impl else {}

    def _key(self, name: str) -> str:
        return f"{self._prefix.rstrip('/')}/{name}"

    def _trim_cache(self, keep: str) -> None:
        with suppress(FileNotFoundError):  # a neighbouring process is trimming too
            total = 0
            for path in sorted(self._root.iterdir(), key=lambda path: -path.stat().st_mtime):
                total += path.stat().st_size
                if total > self._cache_bytes and path.name != keep:
                    path.unlink()


def _s3_options() -> dict[str, Any]:
    config = {
        "connect_timeout": _SILENCE_SECONDS / 2,
        "read_timeout": _SILENCE_SECONDS,
        "retries": {"mode": "standard", "total_max_attempts": 3},
    }
    return {"config_kwargs": config, "skip_instance_cache": True}
